import { DAY_MS } from '../../../events/time/event-date';
import { type Recurrence, recurringDays, WEEKDAYS } from '../../../events/time/recurrence';

const DAY_NAME = `(?:${WEEKDAYS.join('|')})`;
const listOf = (item: string): RegExp => new RegExp(`^${item}(?:,${item}){0,30}$`);
const PARTS = new Map([
  ['FREQ', /^(?:DAILY|WEEKLY|MONTHLY|YEARLY)$/],
  ['INTERVAL', /^[1-9]\d?$/],
  ['COUNT', /^[1-9]\d{0,3}$/],
  ['WKST', new RegExp(`^${DAY_NAME}$`)],
  ['BYDAY', listOf(`(?:[+-]?[1-5])?${DAY_NAME}`)],
  ['BYMONTHDAY', listOf('-?(?:[12]\\d|3[01]|[1-9])')],
  ['BYMONTH', listOf('(?:1[0-2]|[1-9])')],
  ['BYSETPOS', /^-?[1-5]$/],
]);
/** A search with no end gives up after this many days, since the rule may never match again. */
const MAX_SEARCH_DAYS = 100 * 366;

/** An RRULE of the kinds that calendar programs write, which the service's own engine can follow. */
export class PlainRule {
  /** Returns undefined for a rule of any other kind. `start` is the clock time of DTSTART. */
  static of(parts: Map<string, string>, start: number): PlainRule | undefined {
    const frequency = parts.get('FREQ');
    const isByMonths = frequency === 'MONTHLY' || (frequency === 'YEARLY' && parts.has('BYMONTH'));
    const needsMonths =
      parts.has('BYMONTHDAY') ||
      parts.has('BYSETPOS') ||
      /\d/.test(parts.get('BYDAY') ?? '') ||
      (frequency === 'YEARLY' && parts.has('BYDAY'));
    const isPlain = [...parts].every(([name, value]) => PARTS.get(name)?.test(value));
    return frequency && isPlain && (isByMonths || !needsMonths)
      ? new PlainRule(recurrenceOf(parts), start)
      : undefined;
  }

  private constructor(
    private readonly rule: Recurrence,
    private readonly start: number,
  ) {}

  /** Yields the clock times from `from` to `to`, both included, in order. */
  *between(from: number, to: number): Generator<number> {
    const { rule, start } = this;
    const startDay = Math.floor(start / DAY_MS);
    const timeOfDay = start - startDay * DAY_MS;
    // DTSTART is always the first date, and counts towards COUNT even if the rule does not select it.
    if (from <= start && start <= to) yield start;
    const isStartExtra = rule.count && recurringDays(rule, startDay, startDay, startDay).next().done;
    const count = rule.count && rule.count - (isStartExtra ? 1 : 0);
    if (count === 0) return;
    const firstDay = Math.max(startDay + 1, Math.ceil((from - timeOfDay) / DAY_MS));
    const lastDay = to === Infinity ? firstDay + MAX_SEARCH_DAYS : Math.floor((to - timeOfDay) / DAY_MS);
    for (const day of recurringDays({ ...rule, count }, startDay, firstDay, lastDay))
      yield day * DAY_MS + timeOfDay;
  }
}

/** The parts must have passed the patterns of `PARTS`. */
function recurrenceOf(parts: Map<string, string>): Recurrence {
  const list = (name: string): string[] | undefined => parts.get(name)?.split(',');
  const numbers = (name: string): number[] | undefined => list(name)?.map(Number);
  return {
    frequency: parts.get('FREQ') as Recurrence['frequency'],
    interval: numbers('INTERVAL')?.[0] ?? 1,
    count: numbers('COUNT')?.[0],
    weekStart: WEEKDAYS.indexOf(parts.get('WKST') ?? 'MO'),
    byMonth: numbers('BYMONTH'),
    byMonthDay: numbers('BYMONTHDAY'),
    bySetPos: numbers('BYSETPOS'),
    byDay: list('BYDAY')?.map((text) => ({
      weekday: WEEKDAYS.indexOf(text.slice(-2)),
      nth: Number(text.slice(0, -2)) || undefined,
    })),
  };
}
