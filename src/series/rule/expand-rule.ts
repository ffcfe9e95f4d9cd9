import { DAY_MS, type EventDate, instantOf } from '../../events/time/event-date';
import type { Rule } from './parse-rule';

// Days are numbers, counted from 1970-01-01. Not a library's work: a request waits for this, so its cost must
// follow from the span of days, whatever the rule is.

const LAST_DAY = Date.UTC(9999, 11, 31) / DAY_MS;

const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;

/** The days of a rule, from that of `start` up to `lastDay`. */
export function* daysOf(
  rule: Rule,
  start: EventDate,
  timeZone: string | null,
  lastDay: number,
): Generator<number> {
  const end = Math.min(lastDay, LAST_DAY);
  let left = rule.count ?? Infinity;
  for (let period = 0; ; period += rule.interval) {
    const [first, length] = rule.isMonthly
      ? monthOf(start.day, period)
      : weekOf(start.day, period, rule.weekStart);
    if (first > end) return;
    for (const day of daysInPeriod(rule, start.day, first, length)) {
      if (day < start.day) continue;
      if (day > end || left-- === 0 || isPastUntil(rule, day, start, timeZone)) return;
      yield day;
    }
  }
}

function weekOf(day: number, weeksLater: number, weekStart: number): [first: number, length: number] {
  return [day - ((weekdayOf(day) - weekStart + 7) % 7) + 7 * weeksLater, 7];
}

function monthOf(day: number, monthsLater: number): [first: number, length: number] {
  const date = new Date(day * DAY_MS);
  const first = date.setUTCMonth(date.getUTCMonth() + monthsLater, 1) / DAY_MS;
  return [first, date.setUTCMonth(date.getUTCMonth() + 1) / DAY_MS - first];
}

function daysInPeriod(
  { isMonthly, byDay, byMonthDay, bySetPos }: Rule,
  startDay: number,
  first: number,
  length: number,
): number[] {
  // A rule that names no day takes that of its start.
  const isBare = !byDay && !byMonthDay;
  const weekdays = isBare && !isMonthly ? [{ weekday: weekdayOf(startDay), nth: undefined }] : byDay;
  const monthDays = isBare && isMonthly ? [new Date(startDay * DAY_MS).getUTCDate()] : byMonthDay;
  const days: number[] = [];
  for (let index = 0; index < length; index++) {
    const [fromStart, fromEnd] = [index + 1, index - length];
    const isNth = (nth?: number): boolean =>
      nth === undefined || nth === (nth > 0 ? Math.ceil(fromStart / 7) : Math.floor(fromEnd / 7));
    if (monthDays && !monthDays.includes(fromStart) && !monthDays.includes(fromEnd)) continue;
    if (weekdays?.some(({ weekday, nth }) => weekday === weekdayOf(first + index) && isNth(nth)) ?? true)
      days.push(first + index);
  }
  return bySetPos
    ? days.filter((_day, index) => bySetPos.includes(index + 1) || bySetPos.includes(index - days.length))
    : days;
}

function isPastUntil({ until }: Rule, day: number, start: EventDate, timeZone: string | null): boolean {
  if (!until || day < until.day - 1) return false;
  if (until.isDay) return day > until.day;
  return (
    instantOf({ clock: start.clock + (day - start.day) * DAY_MS }, timeZone) > instantOf(until, timeZone)
  );
}
