import { Injectable } from '@nestjs/common';
import { ExtendsEvent, EventsService } from '../../src/core';
import { appWith, startWith } from '../nest/with-module';
import { EVENT } from '../support/client';
import { allowUndocumented } from '../support/openapi-check';
import { type Service, Site } from '../support/site';
import { ON_LOOPBACK, subscribe } from '../webhooks/receiver';

const talks = new Map<number, object[]>();
let asked: number[][];

@Injectable()
class Talks {
  @ExtendsEvent('lightningTalks', { type: 'array', nullable: true })
  async load(ids: number[]) {
    asked.push(ids);
    return talks;
  }
}

let api: Service;
let other: Service;
beforeAll(async () => {
  allowUndocumented({ fields: ['lightningTalks'] });
  const site = await Site.create(ON_LOOPBACK);
  api = await site.start({}, {}, appWith({ providers: [Talks] }));
  other = await site.start({}, {}, appWith({ providers: [Talks] }));
});
beforeEach(() => void (asked = []));

async function setTalks(id: number, list: object[]) {
  talks.set(id, list);
  await api.app.get(EventsService).touch(id, { isAdmin: true });
}

it('is null where the map has nothing, and is ignored in a request', async () => {
  const event = await api.createEvent({ lightningTalks: ['sent'] });
  expect(event.lightningTalks).toBeNull();
  for (const send of [api.put, api.patch])
    expect(await send(event.links.self, { ...event, lightningTalks: 1 })).toMatchObject({
      status: 200,
      body: event,
    });
});

it('gives a touched event a new ETag on every instance, and logs it', async () => {
  const { id, links } = await api.createEvent();
  const before = await other.get(links.self);
  const { cursor } = await api.read('/api/changes');
  await setTalks(id, [{ title: 'Monads' }]);

  const after = await other.get(links.self, { 'if-none-match': before.headers.etag });
  expect(after).toMatchObject({ status: 200, body: { lightningTalks: [{ title: 'Monads' }] } });
  expect((await api.read(`/api/changes?after=${cursor}`)).changes).toMatchObject([
    { type: 'event.updated', eventId: id },
  ]);
  expect(Object.isFrozen(talks.get(id))).toBe(false);

  const edit = (etag: string) => api.patch(links.self, { location: 'Attic' }, { 'if-match': etag });
  expect((await edit(before.headers.etag)).status).toBe(412);
  const edited = await edit(after.headers.etag);
  expect(edited).toMatchObject({ status: 200, body: { lightningTalks: [{ title: 'Monads' }] } });
  expect((await api.delete(links.self, { 'if-match': edited.headers.etag })).status).toBe(204);
});

it('loads a page in one call, and caches the result with the events', async () => {
  const ids: number[] = [];
  for (let count = 0; count < 3; count++) ids.push((await api.createEvent({ tags: ['paged'] })).id);
  await setTalks(ids[1], [{ title: 'Second' }]);
  asked = [];
  for (let round = 0; round < 2; round++) {
    const page = await other.read('/api/events?tag=paged&limit=10');
    expect(page.map((event) => event.lightningTalks)).toEqual([null, [{ title: 'Second' }], null]);
  }
  await other.read(`/api/events/${ids[0]}`);
  expect(asked).toEqual([ids]);
});

it('is in webhooks', async () => {
  const { id } = await api.createEvent();
  const receiver = await subscribe(api);
  await setTalks(id, [{ title: 'Hooked' }]);
  const [{ body }] = await receiver.got(1);
  expect(body.data.event.lightningTalks).toEqual([{ title: 'Hooked' }]);
  await api.delete(receiver.path);
});

it('is in the OpenAPI document', async () => {
  const { schemas } = (await api.read('/swagger/v1/swagger.json')).components;
  for (const name of ['Event', 'MyEvent'])
    expect(schemas[name].properties.lightningTalks).toMatchObject({ type: 'array' });
  expect(JSON.stringify(schemas)).not.toContain('x-added-by');
});

it('is unknown to an application without the module', async () => {
  allowUndocumented({});
  const plain = await startWith({});
  expect((await plain.post('/api/events', { ...EVENT, lightningTalks: [] })).status).toBe(400);
});

it.each([
  ['Title', 'events have a field Title already'],
  ['lightningTalks', "Rival.load and Talks.load both have @ExtendsEvent('lightningTalks')"],
])('does not start if the name %s is taken', async (name, message) => {
  @Injectable()
  class Rival {
    @ExtendsEvent(name)
    load() {
      return new Map();
    }
  }
  await expect(startWith({ providers: [Talks, Rival] })).rejects.toThrow(message);
});
