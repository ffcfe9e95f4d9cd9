import { ConflictException, Injectable, Module } from '@nestjs/common';
import { AppModule } from '../../src/app.module';
import type { Change } from '../../src/changes/change';
import { DuringChange } from '../../src/changes/during-change.decorator';
import { statusOf } from '../life/community';
import { EVENT, idsOf } from '../support/client';
import { allowUndocumented } from '../support/openapi-check';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

const WEEKLY = { ...EVENT, date: '2131-01-16', repeat: 'FREQ=WEEKLY;COUNT=3' };

@Injectable()
class Interruption {
  atEvent?: number;

  @DuringChange('event.deleted')
  refuse({ eventId }: Change) {
    if (eventId === this.atEvent) throw new ConflictException('cut off');
  }
}

@Module({ imports: [AppModule], providers: [Interruption] })
class Interrupted {}

it('clears out in several transactions, and finishes when it is sent again', async () => {
  allowUndocumented({ statuses: [409] });
  const site = await Site.create({ AUTH_SECRET });
  const api = await site.start({}, {}, Interrupted);
  const [admin, spammer] = [await signIn(api, 'admin', { admin: true }), await signIn(api, 'spammer')];
  const kept = await admin.createEvent();
  for (let count = 0; count < 11; count++) await spammer.post('/api/series', WEEKLY);
  await spammer.post('/api/series', { ...WEEKLY, repeat: 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR,SA,SU' });
  const all = idsOf(await api.read('/api/events')).sort((a, b) => a - b);
  const { cursor } = await api.read('/api/changes');
  const path = `/api/people/${(await spammer.read('/api/me')).id}/events`;

  api.app.get(Interruption).atEvent = Math.max(...all);
  expect(await statusOf(admin.delete(path))).toBe(409);
  const left = await api.read('/api/events');
  expect(left.length).toBeGreaterThan(1);
  expect(left.length).toBeLessThan(all.length);
  expect(await api.read('/api/series')).toHaveLength(12);

  api.app.get(Interruption).atEvent = undefined;
  expect(await statusOf(admin.delete(path))).toBe(204);
  expect([await api.read('/api/events'), await api.read('/api/series')]).toEqual([[kept], []]);
  const { changes } = await api.read(`/api/changes?after=${cursor}&limit=1000`);
  expect(changes.map(({ type, eventId }) => [type, eventId])).toEqual(
    all.filter((id) => id !== kept.id).map((id) => ['event.deleted', id]),
  );
});

it('erases the owner of thousands of events in several transactions, unless a suspension keeps the events theirs', async () => {
  const site = await Site.create({ AUTH_SECRET });
  const api = await site.start();
  const [admin, owner] = [await signIn(api, 'admin', { admin: true }), await signIn(api, 'owner')];
  const daily = { ...WEEKLY, repeat: 'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR,SA,SU;COUNT=350' };
  for (let count = 0; count < 6; count++) await owner.post('/api/series', daily);
  const { id } = await owner.read('/api/me');
  const countOf = async (rows: string) => {
    await api.read('/api/changes');
    return (await site.sql(`SELECT id FROM ${rows}`)).length;
  };

  await admin.patch(`/api/people/${id}`, { standing: 'suspended' });
  expect(await countOf(`changes WHERE actor_id = ${id}`)).toBe(2100);
  expect(await statusOf(owner.delete('/api/me'))).toBe(204);
  expect(await countOf(`changes WHERE actor_id = ${id}`)).toBe(0);
  expect(await countOf(`events WHERE owner_id = ${id}`)).toBe(2100);

  await admin.patch(`/api/people/${id}`, { standing: 'ordinary' });
  expect(await statusOf(owner.delete('/api/me'))).toBe(204);
  expect(await countOf('events WHERE owner_id IS NULL')).toBe(2100);
  expect(await countOf("changes WHERE type = 'member.left'")).toBe(2100);
});
