import { ForbiddenException, Injectable, Logger } from '@nestjs/common';
import { type Change, DuringChange, EventsModule, EventsService, SeriesService } from '../../src/core';
import { startWith } from '../nest/with-module';
import { setClock } from '../support/waiting';
import { createSeries, MEETUP } from './meetup';

@Injectable()
class HallRule {
  isClosed = false;

  constructor(private readonly events: EventsService) {}

  @DuringChange('event.created')
  async check({ eventId }: Change) {
    const { location, date } = await this.events.findOne(eventId);
    if (this.isClosed && location === 'Hall' && date >= '2032')
      throw new ForbiddenException('the hall is closed');
  }
}

it('stops a series that a hook refuses, says why, and lets the others go on', async () => {
  setClock('2031-01-01');
  const api = await startWith({ imports: [EventsModule], providers: [HallRule] });
  const [rule, fillAll] = [api.app.get(HallRule), () => api.app.get(SeriesService).fillAll()];
  const firsts = { date: '2031-02-01', endDate: null, repeat: 'FREQ=MONTHLY' };
  const hall = await createSeries(api, { ...firsts, location: 'Hall' });
  const attic = await createSeries(api, { ...firsts, location: 'Attic' });
  const refusal = { status: 403, body: { message: 'the hall is closed' } };

  rule.isClosed = true;
  expect(await api.post('/api/series', { ...MEETUP, location: 'Hall' })).toMatchObject(refusal);
  expect([(await api.read('/api/series')).length, (await api.read('/api/events')).length]).toEqual([2, 26]);

  const warn = jest.spyOn(Logger.prototype, 'warn');
  setClock('2031-03-01');
  await fillAll();
  await fillAll();
  expect(warn.mock.calls).toEqual([
    [expect.objectContaining({ seriesId: hall.series.id, reason: 'the hall is closed' })],
  ]);
  expect([(await hall.dates()).length, (await attic.dates()).length]).toEqual([13, 14]);
  expect(await api.patch(hall.series.links.self, {})).toMatchObject(refusal);

  rule.isClosed = false;
  setClock('2031-03-02');
  await fillAll();
  expect(await hall.dates()).toHaveLength(14);
});
