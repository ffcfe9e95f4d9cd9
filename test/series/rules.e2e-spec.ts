import { Temporal } from '@js-temporal/polyfill';
import fc from 'fast-check';
import { RRuleTemporal } from 'rrule-temporal';
import { badFieldsOf } from '../support/client';
import { type Service, startService } from '../support/site';
import { setClock } from '../support/waiting';
import { createSeries, daysOf, MEETUP } from './meetup';

let api: Service;
beforeAll(async () => {
  api = await startService();
});
beforeEach(() => setClock('2030-01-01'));

// Lord Howe's clocks move by half an hour, and Santiago's at midnight.
const ZONES = [
  'Europe/Vienna',
  'America/New_York',
  'Australia/Sydney',
  'Australia/Lord_Howe',
  'America/Santiago',
];
const WEEKDAYS = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];

/** A year of the rule's dates, by a library that series do not use. */
function expand(date: string, timeZone: string, repeat: string) {
  const rruleString = `DTSTART;TZID=${timeZone}:${date.replace(/[-:]/g, '')}00\nRRULE:${repeat}`;
  const end = Temporal.PlainDate.from(date).add({ years: 1 }).toString();
  return new RRuleTemporal({ rruleString })
    .all((time) => time.toString().slice(0, 10) <= end)
    .map((time) => ({
      date: time.toString().slice(0, 16),
      startsAt: new Date(time.epochMilliseconds).toISOString(),
    }));
}

const some = <Value>(value: fc.Arbitrary<Value>) =>
  fc.uniqueArray(value, { minLength: 1, maxLength: 3 }).map((values) => values.join());
const weekday = fc.constantFrom(...WEEKDAYS);
const nthWeekday = fc.tuple(fc.constantFrom(1, 2, 4, 5, -1, -2), weekday).map((parts) => parts.join(''));
const monthDay = fc.constantFrom(1, 13, 15, 29, 30, 31, -1, -3, -31);
const position = fc.constantFrom(1, 2, -1, -2);
const [weekly, monthly] = [fc.constant('WEEKLY'), fc.constant('MONTHLY')];

const rule = fc
  .tuple(
    fc.oneof(
      fc.record({ FREQ: fc.oneof(weekly, monthly) }),
      fc.record({ FREQ: weekly, BYDAY: some(weekday), WKST: weekday }),
      fc.record({ FREQ: monthly, BYDAY: fc.oneof(some(weekday), some(nthWeekday)) }),
      fc.record({ FREQ: monthly, BYMONTHDAY: some(monthDay) }),
      fc.record({ FREQ: monthly, BYDAY: some(weekday), BYMONTHDAY: some(monthDay) }),
      fc.record({ FREQ: monthly, BYDAY: some(weekday), BYSETPOS: some(position) }),
    ),
    fc.record({ INTERVAL: fc.constantFrom(1, 1, 2, 3) }),
  )
  .map((parts) =>
    parts
      .flatMap(Object.entries)
      .map((part) => part.join('='))
      .join(';'),
  );

it('agrees with an independent expansion, over clock changes in both hemispheres', async () => {
  const day = fc.nat(364).map((days) => Temporal.PlainDate.from('2031-01-01').add({ days }).toString());
  const time = fc.constantFrom('09:00', '18:30', '22:45');
  const limit = fc.constantFrom('', '', ';COUNT=7', ';UNTIL=20320601T120000Z');
  await fc.assert(
    fc.asyncProperty(
      day,
      time,
      fc.constantFrom(...ZONES),
      rule,
      limit,
      async (day, time, timeZone, rule, limit) => {
        const repeat = rule + limit;
        const date = expand(`${day}T${time}`, timeZone, repeat)[0]?.date;
        fc.pre(date !== undefined);
        const fields = { endDate: null, timeZone, repeat };
        if (!date.startsWith(day)) {
          const unfit = await api.post('/api/series', { ...MEETUP, ...fields, date: `${day}T${time}` });
          expect(badFieldsOf(unfit)).toEqual(['Repeat']);
        }
        const { first } = await createSeries(api, { ...fields, date });
        expect(first).toMatchObject(expand(date, timeZone, repeat));
      },
    ),
    { seed: 20310114, numRuns: 80 },
  );
});

it.each([
  ['skipped', 'Europe/Vienna', '2031-03-23', ['01:30', '01:30', '00:30']],
  ['repeated', 'Europe/Vienna', '2031-10-19', ['00:30', '00:30', '01:30']],
  ['skipped', 'Australia/Sydney', '2031-09-28', ['16:30', '16:30', '15:30']],
  ['repeated', 'Australia/Sydney', '2031-03-30', ['15:30', '15:30', '16:30']],
])('keeps the date whose time is %s in %s', async (_how, timeZone, day, inUtc) => {
  const fields = { date: `${day}T02:30`, endDate: `${day}T03:15`, timeZone, repeat: 'FREQ=WEEKLY;COUNT=3' };
  const { first } = await createSeries(api, fields);
  expect(first.map(({ date, startsAt }) => [date.slice(11), startsAt.slice(11, 16)])).toEqual(
    inUtc.map((time) => ['02:30', time]),
  );
  expect(first.filter(({ startsAt, endsAt }) => endsAt !== null && endsAt < startsAt)).toEqual([]);
});

it.each([
  ['UNTIL=20310121', ['2031-01-14', '2031-01-21']],
  ['UNTIL=20310121T173000Z', ['2031-01-14', '2031-01-21']],
  ['UNTIL=20310121T172959Z', ['2031-01-14']],
  ['BYDAY=MO,TU,FR;BYSETPOS=2,-1;COUNT=3', ['2031-01-14', '2031-01-17', '2031-01-21']],
  ['INTERVAL=99999', ['2031-01-14']],
])('reads a weekly %s', async (parts, days) => {
  expect(daysOf((await createSeries(api, { repeat: `FREQ=WEEKLY;${parts}` })).first)).toEqual(days);
});
