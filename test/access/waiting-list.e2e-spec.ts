import fc from 'fast-check';
import { type Client, countStatuses, times } from '../support/client';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn, tokenFor } from '../support/tokens';
import { ACTIONS, SeatModel, type Step } from './seat-model';

let instances: Service[];
let owner: Client, admin: Client;
beforeAll(async () => {
  const site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0' });
  instances = [await site.start(), await site.start()];
  owner = await signIn(instances[0], 'owner');
  admin = await signIn(instances[1], 'admin', { admin: true });
});

const person = (index: number) => signIn(instances[index % 2], `p${index}`);
const namesOf = (members) => members.map(({ username }) => username);

async function listsOf({ self, members }) {
  const [event, [, ...all]] = [await owner.read(self), await owner.read(members)];
  const [going, waiting] = ['going', 'waitlisted'].map((wanted) =>
    namesOf(all.filter(({ status }) => status === wanted)),
  );
  expect([event.going, event.waitlisted]).toEqual([going.length, waiting.length]);
  return { going, waiting };
}

it('gives 10 seats to 200 who join at once on two instances, and freed ones to the waiting in order', async () => {
  const { links } = await owner.createEvent({ capacity: 10 });
  const people = await times(200, person);
  const joins = await Promise.all(people.map((one) => one.post(links.members)));
  expect(countStatuses(joins)).toEqual({ 201: 200 });
  const before = await listsOf(links);
  expect(before.going).toHaveLength(10);
  expect(namesOf(joins.map(({ body }) => body).filter(({ status }) => status === 'going')).sort()).toEqual(
    [...before.going].sort(),
  );

  const order = [...before.going, ...before.waiting];
  const leavers = order.filter((_name, place) => place < 60 && place % 2 === 0);
  const changes = await Promise.all([
    ...leavers.map((name, index) =>
      people[Number(name.slice(1))].delete(index % 3 ? links.members : '/api/me'),
    ),
    owner.patch(links.self, { capacity: 15 }).then(() => owner.patch(links.self, { capacity: 25 })),
  ]);
  expect(countStatuses(changes)).toEqual({ 200: 1, 204: 30 });
  const staying = order.filter((name) => !leavers.includes(name));
  expect(await listsOf(links)).toEqual({ going: staying.slice(0, 25), waiting: staying.slice(25) });
});

const capacity = fc.option(fc.integer({ min: 1, max: 3 }), { freq: 8 });
const step = fc.record({
  action: fc.constantFrom(...ACTIONS, 'join', 'join', 'join'),
  who: fc.nat(5),
  capacity,
});

let casts = 0;

/** Six new people, of whom the first owns an event and the next `joined` are its members. */
async function stage(seats: number | null, joined: number) {
  const names = Array.from({ length: 6 }, (_, who) => `${who} of ${casts}`);
  casts++;
  const tokens = await Promise.all(names.map((name) => tokenFor(name)));
  const ids = await times(6, async (who) => (await instances[0].as(tokens[who]).read('/api/me')).id);
  const { links } = await instances[0].as(tokens[0]).createEvent({ capacity: seats });
  const adminToken = await tokenFor('admin', { admin: true });

  async function send({ action, who, capacity }: Step, instance: number) {
    const [person, manager] = [tokens[who], adminToken].map((token) => instances[instance % 2].as(token));
    const setRole = () => manager.patch(`${links.members}/${ids[who]}`, { role: action });
    const setStanding = () => manager.patch(`/api/people/${ids[who]}`, { standing: action });
    const { status } = await {
      join: () => person.post(links.members),
      leave: () => person.delete(links.members),
      remove: () => manager.delete(`${links.members}/${ids[who]}`),
      erase: () => person.delete('/api/me'),
      resize: () => manager.patch(links.self, { capacity }),
      ...{
        owner: setRole,
        organiser: setRole,
        member: setRole,
        suspended: setStanding,
        ordinary: setStanding,
      },
    }[action]();
    if (action === 'erase') ids[who] = (await person.read('/api/me')).id;
    return status;
  }

  async function look() {
    const [{ going, waitlisted }, members] = [await admin.read(links.self), await admin.read(links.members)];
    const list = members.map(({ id, role, position }) => ({ who: ids.indexOf(id), role, position }));
    return { going, waitlisted, list };
  }

  const model = new SeatModel(seats);
  for (let who = 1; who <= joined; who++) {
    const join = { action: 'join', who, capacity: null } as const;
    expect(await send(join, who)).toBe(model.take(join));
  }
  return { model, send, look };
}

it('agrees with a model through joins, leaves, erasures, roles, suspensions and changes of capacity', async () => {
  await fc.assert(
    fc.asyncProperty(capacity, fc.array(step, { minLength: 12, maxLength: 25 }), async (seats, steps) => {
      const { model, send, look } = await stage(seats, 3);
      for (const [index, step] of steps.entries()) {
        expect(await send(step, index)).toBe(model.take(step));
        expect(await look()).toEqual(model.view());
      }
    }),
    { seed: 20251018, numRuns: 15 },
  );
});

const ordersOf = <Item>(items: Item[]): Item[][] =>
  items.length < 2
    ? [items]
    : items.flatMap((first, index) => ordersOf(items.toSpliced(index, 1)).map((rest) => [first, ...rest]));

it('ends as some order of the steps would, when two instances take four of them at once', async () => {
  // Who erases themselves comes back with another id, which a step beside it cannot know.
  const burst = fc.array(
    step.filter(({ action }) => action !== 'erase'),
    { minLength: 4, maxLength: 4 },
  );
  await fc.assert(
    fc.asyncProperty(capacity, fc.array(burst, { minLength: 4, maxLength: 4 }), async (seats, bursts) => {
      const { model, send, look } = await stage(seats, 4);
      let models = [model];
      for (const steps of bursts) {
        const statuses = await Promise.all(steps.map(send));
        const seen = await look();
        const possible = models.flatMap((before) =>
          ordersOf([0, 1, 2, 3]).flatMap((order) => {
            const after = before.copy();
            return order.every((index) => after.take(steps[index]) === statuses[index]) ? [after] : [];
          }),
        );
        expect({ statuses, views: possible.map((one) => one.view()) }).toEqual({
          statuses,
          views: expect.arrayContaining([seen]),
        });
        const fitting = possible.filter((one) => JSON.stringify(one.view()) === JSON.stringify(seen));
        models = [...new Map(fitting.map((one) => [one.key, one])).values()];
      }
    }),
    { seed: 20251018, numRuns: 20, endOnFailure: true },
  );
});
