import { DAY_MS, type EventDate, instantOf } from '../../events/time/event-date';
import type { Rule } from './parse-rule';

// Days are numbers, counted from 1970-01-01. Not a library's work: a request waits for this, so its cost must
// follow from the span of days, whatever the rule is.

const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;

/** Those of the candidates that a rule has, in order. It may have millions of days before them. */
export function daysAmong(
  rule: Rule,
  start: EventDate,
  timeZone: string | null,
  candidates: number[],
): number[] {
  const days: number[] = [];
  // Periods of one length that begin on one weekday are alike.
  const offsetsByShape: number[][] = [];
  let [period, counted] = [0, 0];
  for (const day of candidates.toSorted((a, b) => a - b)) {
    for (; ; period += rule.interval) {
      const [first, length] = rule.isMonthly
        ? monthOf(start.day, period)
        : weekOf(start.day, period, rule.weekStart);
      const all = (offsetsByShape[length * 7 + weekdayOf(first)] ??= offsetsInPeriod(
        rule,
        start.day,
        first,
        length,
      ));
      const offsets = period === 0 ? all.filter((offset) => first + offset >= start.day) : all;
      if (day < first + length) {
        const index = offsets.indexOf(day - first);
        if (index >= 0 && counted + index < (rule.count ?? Infinity)) days.push(day);
        break;
      }
      counted += offsets.length;
    }
  }
  return days.filter((day) => !isPastUntil(rule, day, start, timeZone));
}

function weekOf(day: number, weeksLater: number, weekStart: number): [first: number, length: number] {
  return [day - ((weekdayOf(day) - weekStart + 7) % 7) + 7 * weeksLater, 7];
}

function monthOf(day: number, monthsLater: number): [first: number, length: number] {
  const date = new Date(day * DAY_MS);
  const first = date.setUTCMonth(date.getUTCMonth() + monthsLater, 1) / DAY_MS;
  return [first, date.setUTCMonth(date.getUTCMonth() + 1) / DAY_MS - first];
}

function offsetsInPeriod(
  { isMonthly, byDay, byMonthDay, bySetPos }: Rule,
  startDay: number,
  first: number,
  length: number,
): number[] {
  // A rule that names no day takes that of its start.
  const isBare = !byDay && !byMonthDay;
  const weekdays = isBare && !isMonthly ? [{ weekday: weekdayOf(startDay), nth: undefined }] : byDay;
  const monthDays = isBare && isMonthly ? [new Date(startDay * DAY_MS).getUTCDate()] : byMonthDay;
  const offsets: number[] = [];
  for (let index = 0; index < length; index++) {
    const [fromStart, fromEnd] = [index + 1, index - length];
    const isNth = (nth?: number): boolean =>
      nth === undefined || nth === (nth > 0 ? Math.ceil(fromStart / 7) : Math.floor(fromEnd / 7));
    if (monthDays && !monthDays.includes(fromStart) && !monthDays.includes(fromEnd)) continue;
    if (weekdays?.some(({ weekday, nth }) => weekday === weekdayOf(first + index) && isNth(nth)) ?? true)
      offsets.push(index);
  }
  return bySetPos
    ? offsets.filter(
        (_offset, index) => bySetPos.includes(index + 1) || bySetPos.includes(index - offsets.length),
      )
    : offsets;
}

function isPastUntil({ until }: Rule, day: number, start: EventDate, timeZone: string | null): boolean {
  if (!until || day < until.day - 1) return false;
  if (until.isDay || day > until.day + 1) return day > until.day;
  return (
    instantOf({ clock: start.clock + (day - start.day) * DAY_MS }, timeZone) > instantOf(until, timeZone)
  );
}
