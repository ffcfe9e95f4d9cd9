import fc from 'fast-check';
import { SeriesService } from '../../src/series/series.service';
import { Community } from '../life/community';
import { setClock } from '../support/waiting';
import { createSeries } from './meetup';

const DAY_MS = 86_400_000;

/** Each starts on Tuesday, 14 January 2031. The numbers are days after that. */
const RULES = {
  'FREQ=WEEKLY;COUNT=5': [0, 7, 14, 21, 28],
  'FREQ=WEEKLY;INTERVAL=2;COUNT=4': [0, 14, 28, 42],
  'FREQ=WEEKLY;BYDAY=TU,TH;COUNT=5': [0, 2, 7, 9, 14],
  'FREQ=MONTHLY;BYDAY=2TU;COUNT=3': [0, 28, 56],
};
const dayAt = (days: number) => new Date(Date.UTC(2031, 0, 14 + days)).toISOString().slice(0, 10);

const step = fc.record({
  action: fc.constantFrom(
    ...['rule', 'rule', 'rule', 'time', 'title', 'wait'],
    ...['join', 'join', 'delete', 'edit', 'move', 'cancel', 'schedule', 'handOver'],
  ),
  pick: fc.nat(59),
});

it('doubles no date, brings no deleted one back and loses no member, whatever is edited', async () => {
  const town = await new Community().start();
  const guest = await town.person();

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 20 }), async (steps) => {
      setClock('2031-01-10T12:00Z');
      const owner = await town.person();
      let repeat = Object.keys(RULES)[0];
      const { series, first, change, dates } = await createSeries(owner, { repeat, endDate: null });
      let events = first;
      /** The day that each event was made for, wherever it has been moved since. */
      const days = new Map<number, string>(first.map(({ id, date }) => [id, date.slice(0, 10)]));
      const [gone, joined] = [new Set<string | undefined>(), new Set<number>()];

      const ofSeries = {
        rule: (pick) => change({ repeat: (repeat = Object.keys(RULES)[pick % 4]) }),
        time: (pick) => change({ date: `2031-01-14T${17 + (pick % 3)}:30` }),
        title: (pick) => change({ title: `Tuesday Rust ${pick % 2}` }),
        wait: (pick) => (
          setClock(Date.now() + (pick % 6) * DAY_MS),
          town.api.app.get(SeriesService).fillAll()
        ),
      };
      const join = async ({ id, links, status }) => {
        if (status === 'cancelled') return;
        expect((await guest.post(links.members)).status).toBe(joined.has(id) ? 200 : 201);
        joined.add(id);
      };
      const ofDate = {
        join,
        edit: (event, pick) => change({ title: `Tuesday Rust ${pick % 3}` }, event),
        move: (event, pick) => change({ date: `${dayAt(pick)}T09:00` }, event),
        cancel: (event) => change({ status: 'cancelled' }, event),
        schedule: (event) => change({ status: 'scheduled' }, event),
        async delete({ id, links }) {
          expect((await owner.delete(links.self)).status).toBe(204);
          gone.add(days.get(id));
          joined.delete(id);
        },
        async handOver(event) {
          await join(event);
          if (!joined.has(event.id)) return;
          await owner.patch(`${event.links.members}/${guest.id}`, { role: 'owner' });
          gone.add(days.get(event.id));
        },
      };

      for (const { action, pick } of steps) {
        if (action in ofSeries) await ofSeries[action](pick);
        else if (events.length > 0) await ofDate[action](events[pick % events.length], pick);
        events = await dates();
        for (const { id, date } of events) if (!days.has(id)) days.set(id, date.slice(0, 10));

        const present = events.map(({ id }) => days.get(id));
        expect(present).toEqual([...new Set(present)]);
        expect(present.filter((day) => gone.has(day))).toEqual([]);
        const due = RULES[repeat].map(dayAt).filter((day) => Date.parse(day) > Date.now() && !gone.has(day));
        expect(present).toEqual(expect.arrayContaining(due));
      }

      expect((await owner.delete(series.links.self)).status).toBe(204);
      for (const id of joined) await guest.read(`/api/events/${id}/members/me`);
      expect((await owner.read('/api/me/events')).filter(({ seriesId }) => seriesId !== null)).toEqual([]);
    }),
    { seed: 20310114, numRuns: 15 },
  );
});
