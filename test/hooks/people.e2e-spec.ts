import { ConflictException, Controller, Get, Injectable, Scope } from '@nestjs/common';
import {
  type Caller,
  CurrentCaller,
  EventsModule,
  EventsService,
  Id,
  OnErase,
  OnExport,
  PeopleService,
  Public,
} from '../../src/core';
import { startWith } from '../nest/with-module';
import { countStatuses, times } from '../support/client';
import { allowUndocumented } from '../support/openapi-check';
import type { Service } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

const erased: (string | null | undefined)[] = [];
const heardByListener: number[] = [];

@Injectable()
class Badges {
  constructor(private readonly people: PeopleService) {
    people.onErasure.add(async (_tx, personId) => heardByListener.push(personId));
  }

  @OnExport('badges')
  list(personId: number) {
    return [`badge of ${personId}`];
  }

  @OnErase()
  async forget(personId: number) {
    const { name } = (await this.people.findById(personId))!;
    if (name === 'keeper') throw new ConflictException('return your badge first');
    erased.push(name);
  }
}

@Controller('probe')
class ProbeController {
  constructor(private readonly events: EventsService) {}

  @Get('caller')
  @Public()
  caller(@CurrentCaller() { person, isAdmin, mayCreate }: Caller) {
    return { name: person?.name ?? null, isAdmin, mayCreate };
  }

  @Get('plain')
  @Public()
  plain() {
    return {};
  }

  @Get('manages/:id')
  @Public()
  manages(@Id('event') id: number, @CurrentCaller() caller: Caller) {
    return this.events.assertManages(id, caller);
  }
}

const NOBODY = { name: null, isAdmin: false, mayCreate: false };

let api: Service;
let admin;
beforeAll(async () => {
  allowUndocumented({ statuses: [409] });
  api = await startWith(
    { imports: [EventsModule], providers: [Badges], controllers: [ProbeController] },
    { AUTH_SECRET },
  );
  admin = await signIn(api, 'admin', { admin: true });
});

async function stored(name: string) {
  const client = await signIn(api, name);
  return Object.assign(client, { id: (await client.read('/api/me')).id });
}

describe('the caller of a public route', () => {
  it('is the person behind the token, or nobody without one', async () => {
    expect(await (await stored('ada')).read('/probe/caller')).toEqual({
      name: 'ada',
      isAdmin: false,
      mayCreate: true,
    });
    expect(await api.read('/probe/caller')).toEqual(NOBODY);
    expect((await api.as('not-a-token').get('/probe/caller')).status).toBe(401);
  });

  it('is nobody after a revocation or a suspension', async () => {
    const [revoked, suspended] = [await stored('revoked'), await stored('suspended')];
    await revoked.delete('/api/me/tokens');
    await admin.patch(`/api/people/${suspended.id}`, { standing: 'suspended' });
    expect([await revoked.read('/probe/caller'), await suspended.read('/probe/caller')]).toEqual([
      NOBODY,
      NOBODY,
    ]);
  });

  it('is not stored', async () => {
    expect((await (await signIn(api, 'newcomer')).read('/probe/caller')).name).toBeNull();
    expect(JSON.stringify(await admin.read('/api/people'))).not.toContain('newcomer');
  });

  it('is not looked up by a route that does not ask', async () => {
    const reader = await stored('reader');
    const lookUp = jest.spyOn(api.app.get(PeopleService), 'findByIdentity');
    await reader.read('/probe/plain');
    expect(lookUp).not.toHaveBeenCalled();
    await reader.read('/probe/caller');
    expect(lookUp).toHaveBeenCalled();
  });
});

it('assertManages admits the owner, an organiser and an admin', async () => {
  const [owner, organiser, member] = [
    await stored('owner'),
    await stored('organiser'),
    await stored('member'),
  ];
  const { id, links } = await owner.createEvent();
  for (const client of [organiser, member]) await client.post(links.members);
  await owner.patch(`${links.members}/${organiser.id}`, { role: 'organiser' });
  const statuses = await Promise.all(
    [owner, organiser, admin, member, api].map(
      async (client) => (await client.get(`/probe/manages/${id}`)).status,
    ),
  );
  expect(statuses).toEqual([200, 200, 200, 403, 403]);
  expect((await admin.get('/probe/manages/999')).status).toBe(404);
});

it('gives a person everything that is stored about them', async () => {
  const grace = await stored('grace');
  const event = await grace.createEvent();
  const { body, headers } = await grace.get('/api/me/data');
  expect(body).toMatchObject({
    person: { id: grace.id, username: 'grace', email: 'grace@example.com' },
    events: [{ id: event.id, title: event.title }],
    changes: [{ type: 'event.created', eventId: event.id, isByYou: true }],
    badges: [`badge of ${grace.id}`],
  });
  expect(headers['cache-control']).toContain('no-store');
});

it('runs @OnErase, and the deprecated listeners, inside the erasure', async () => {
  const [leaver, keeper] = [await stored('leaver'), await stored('keeper')];
  const { links } = await admin.createEvent();
  await keeper.post(links.members);
  expect((await leaver.delete('/api/me')).status).toBe(204);
  expect((await keeper.delete('/api/me')).status).toBe(409);
  expect([erased, heardByListener]).toEqual([['leaver'], [leaver.id]]);
  expect((await api.read(links.self)).going).toBe(1);
});

it('takes parallel first requests that each look a row up and then insert it', async () => {
  const client = await signIn(api, 'hasty');
  expect(countStatuses(await times(6, () => client.patch('/api/me', { mail: false })))).toEqual({ 200: 6 });
  expect(countStatuses(await times(6, () => client.post('/api/tags', { name: 'Twin' })))).toEqual({
    201: 1,
    409: 5,
  });
});

it('does not start with a hook in a request-scoped provider', async () => {
  @Injectable({ scope: Scope.REQUEST })
  class Scoped {
    @OnErase()
    forget() {}
  }
  await expect(startWith({ providers: [Scoped] })).rejects.toThrow('Scoped has a hook and is request-scoped');
});
