import { ConflictException, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import {
  type Change,
  CodingEvent,
  DuringChange,
  EventsModule,
  EventsService,
  HookOrder,
} from '../../src/core';
import { startWith } from '../nest/with-module';
import { countStatuses, EVENT, times, titlesOf } from '../support/client';
import { allowUndocumented } from '../support/openapi-check';
import type { Service } from '../support/site';

let seen: Change[];
let calls: string[];

@Injectable()
class Rules {
  constructor(
    private readonly db: DataSource,
    private readonly events: EventsService,
  ) {}

  @DuringChange('event.created', 'event.updated')
  async check(change: Change) {
    seen.push(change);
    calls.push('Rules.check');
    const { title, tags } = await this.events.findOne(change.eventId);
    if (title.includes('Forbidden') || tags.includes('forbidden')) throw new ConflictException('not here');
    if (title.includes('Endless')) await this.events.touch(change.eventId);
    if (title.includes('Sneaky')) await this.db.manager.update(CodingEvent, change.eventId, { capacity: 1 });
    if (title === 'To be corrected')
      await this.events.update(change.eventId, { title: 'Is corrected' }, { isAdmin: true });
  }

  @DuringChange('event.created')
  @HookOrder(-1)
  runsFirst() {
    calls.push('Rules.runsFirst');
  }
}

@Injectable()
class Audit {
  @DuringChange()
  note() {
    calls.push('Audit.note');
  }
}

let api: Service;
beforeAll(async () => {
  allowUndocumented({ statuses: [409] });
  api = await startWith({ imports: [EventsModule], providers: [Rules, Audit] });
});
beforeEach(() => {
  [seen, calls] = [[], []];
});

it('runs hooks by their order, and then by their names, not by the order of the providers', async () => {
  const { id } = await api.createEvent();
  expect(calls).toEqual(['Rules.runsFirst', 'Audit.note', 'Rules.check']);
  expect(seen).toMatchObject([{ type: 'event.created', eventId: id, actorId: null, at: expect.any(Number) }]);
});

it('calls a hook for its own types only', async () => {
  const event = await api.createEvent();
  calls = [];
  await api.delete(event.links.self);
  expect(calls).toEqual(['Audit.note']);
});

it('undoes only the refused requests among those that arrive together', async () => {
  const answers = await times(30, (index) =>
    api.post('/api/events', { ...EVENT, title: index % 3 ? 'Crowd member' : 'Forbidden crowd' }),
  );
  expect(countStatuses(answers)).toEqual({ 201: 20, 409: 10 });
  expect(answers[0].body.message).toBe('not here');
  expect(titlesOf(await api.read('/api/events?q=crowd'))).toEqual(Array(20).fill('Crowd member'));
});

it('undoes a refused edit, and logs nothing of it', async () => {
  const event = await api.createEvent();
  const { cursor } = await api.read('/api/changes');
  expect((await api.patch(event.links.self, { title: 'Forbidden title' })).status).toBe(409);
  expect(await api.read(event.links.self)).toEqual(event);
  expect((await api.read(`/api/changes?after=${cursor}`)).changes).toEqual([]);
});

it('shows a hook the new name of a renamed tag', async () => {
  const event = await api.createEvent({ tags: ['allowed'] });
  const [tag] = await api.read(event.links.tags);
  expect((await api.patch(`/api/tags/${tag.id}`, { name: 'forbidden' })).status).toBe(409);
  expect((await api.read(event.links.self)).tags).toEqual(['allowed']);
});

it('answers with what a hook has changed', async () => {
  expect((await api.createEvent({ title: 'To be corrected' })).title).toBe('Is corrected');
});

it.each(['Endless hook', 'Sneaky write'])('fails, and stores nothing, for the %s', async (title) => {
  expect((await api.post('/api/events', { ...EVENT, title })).status).toBe(500);
  expect(await api.read(`/api/events?q=${encodeURIComponent(title)}`)).toEqual([]);
});

it('refuses a type that does not exist', () => {
  expect(() => DuringChange('event.made' as never)).toThrow('use event.created');
});
