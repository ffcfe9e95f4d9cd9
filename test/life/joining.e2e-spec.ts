import { idsOf } from '../support/client';
import { setClock } from '../support/waiting';
import { Community, statusOf } from './community';

const town = new Community();
beforeAll(() => town.start());

it('keeps a cancelled event’s members, lets them leave, and admits others once it is scheduled again', async () => {
  const { owner, members, links } = await town.gathering({ capacity: 1 }, 2);
  const late = await town.person();
  const { body } = await owner.patch(links.self, { status: 'cancelled' });
  expect(body).toMatchObject({ status: 'cancelled', going: 1, waitlisted: 1 });
  expect(idsOf(await owner.read(links.members))).toEqual(idsOf([owner, ...members]));
  expect(await late.post(links.members)).toMatchObject({
    status: 409,
    body: { message: 'the event is cancelled' },
  });
  expect(await statusOf(members[0].delete(links.members))).toBe(204);

  await owner.patch(links.self, { status: 'scheduled' });
  expect(await late.post(links.members)).toMatchObject({ status: 201, body: { position: 1 } });
});

it.each([
  [{ joinFrom: '2031-03-01', joinUntil: '2031-03-02' }, '2031-03-01T00:00Z', '2031-03-02T23:59:59.999Z'],
  [
    { joinFrom: '2031-03-01', joinUntil: '2031-03-02', timeZone: 'Asia/Tokyo' },
    '2031-02-28T15:00Z',
    '2031-03-02T14:59:59.999Z',
  ],
  [
    { joinFrom: '2031-03-01T09:00', joinUntil: '2031-03-02T09:00-05:00', timeZone: 'Europe/Vienna' },
    '2031-03-01T08:00Z',
    '2031-03-02T14:00Z',
  ],
  [
    { joinFrom: '2031-03-01T09:00Z', joinUntil: 'start', timeZone: 'Europe/Vienna' },
    '2031-03-01T09:00Z',
    '2031-03-04T17:00Z',
  ],
])('opens %j from %s until %s, and always lets members leave', async (fields, first, last) => {
  const { links } = await town.gathering({ date: '2031-03-04T18:00', ...fields });
  const [sam, ada] = [await town.person(), await town.person()];
  const at = (moment: string, late: number, request: () => Promise<{ status: number }>) => {
    setClock(Date.parse(moment) + late);
    return statusOf(request());
  };
  expect([
    await at(first, -1, () => sam.post(links.members)),
    await at(first, 0, () => sam.post(links.members)),
    await at(last, 1, () => ada.post(links.members)),
    await at(last, 0, () => ada.post(links.members)),
    await at(last, 1, () => sam.delete(links.members)),
  ]).toEqual([409, 201, 409, 201, 204]);
});

it('admits to a past event unless joinUntil says otherwise, and moves `start` with the event', async () => {
  const { owner, links } = await town.gathering({ date: '2001-01-01' }, 1);
  const late = await town.person();
  await owner.patch(links.self, { joinUntil: 'start' });
  expect(await statusOf(late.post(links.members))).toBe(409);
  await owner.patch(links.self, { date: '2999-01-01' });
  expect(await statusOf(late.post(links.members))).toBe(201);
});

it('gives each who waits a position, the same wherever it is shown', async () => {
  const { owner, members, links, pathOf } = await town.gathering({ capacity: 1 }, 5);
  await owner.patch(pathOf(members[1]), { role: 'organiser' });
  await members[2].delete(links.members);
  const positions = [null, null, 1, 2, null];
  const staying = [owner, members[0], members[3], members[4], members[1]];

  const pages = await owner.pages(`${links.members}?limit=2`);
  expect(pages.flat().map(({ id, position }) => [id, position])).toEqual(
    staying.map(({ id }, index) => [id, positions[index]]),
  );
  for (const [index, person] of staying.entries()) {
    const { role, status, position } = pages.flat()[index];
    expect(await person.read(`${links.members}/me`)).toEqual(pages.flat()[index]);
    expect(await person.read('/api/me/events')).toMatchObject([{ membership: { role, status, position } }]);
  }
  expect(await statusOf(members[2].get(`${links.members}/me`))).toBe(404);
});

it('takes an event back as /api/me/events gave it', async () => {
  const { owner, event } = await town.gathering();
  const [own] = await owner.read('/api/me/events');
  expect(own).toEqual({ ...event, membership: { role: 'owner', status: 'going', position: null } });
  for (const send of [owner.put, owner.patch])
    expect((await send(event.links.self, own)).body).toEqual(event);
});
