import fc from 'fast-check';
import { RRuleTemporal } from 'rrule-temporal';
import { DAY_MS, formatClock } from '../../../events/time/event-date';
import { PlainRule } from './plain-rule';

const part = (name: string, ...values: string[]) =>
  fc.option(
    fc.constantFrom(...values).map((value) => [name, value] as [string, string]),
    { nil: undefined, freq: 2 },
  );

it('gives the dates that rrule-temporal gives', () => {
  const parts = fc.tuple(
    fc
      .constantFrom('DAILY', 'WEEKLY', 'MONTHLY', 'YEARLY')
      .map((value) => ['FREQ', value] as [string, string]),
    part('INTERVAL', '2', '3'),
    part('COUNT', '1', '4', '30'),
    part('WKST', 'SU', 'TH'),
    part('BYDAY', 'TU', 'SU,MO,FR', '2TU', '-1FR', '1MO,+5WE'),
    fc.oneof(part('BYMONTHDAY', '31', '-1', '1,15'), part('BYSETPOS', '1', '-1')),
    part('BYMONTH', '3', '1,10'),
  );
  fc.assert(
    fc.property(parts, fc.nat(1500), fc.nat(500), (drawn, startDay, daysLater) => {
      const given = drawn.filter((one) => one !== undefined);
      const start = Date.UTC(2027, 0, 1 + startDay, 18, 30);
      const plain = PlainRule.of(new Map(given), start);
      fc.pre(plain !== undefined);
      const rruleString = `DTSTART:${formatClock(start).replace(/[-:]/g, '')}Z\nRRULE:${given.map((one) => one.join('=')).join(';')}`;
      const [from, to] = [start + daysLater * DAY_MS, start + (daysLater + 400) * DAY_MS];
      const expected = new RRuleTemporal({ rruleString, includeDtstart: true }).between(
        new Date(from),
        new Date(to),
        true,
      );
      expect([...plain!.between(from, to)].map(formatClock)).toEqual(
        expected.map((date) => formatClock(date.epochMilliseconds)),
      );
    }),
    { seed: 20310304, numRuns: 300 },
  );
});
