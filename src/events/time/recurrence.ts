import { DAY_MS } from './event-date';

export const WEEKDAYS = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];

/** The parts of RFC 5545's RRULE that select whole days. Weekdays are indexes into `WEEKDAYS`. */
export interface Recurrence {
  frequency: 'DAILY' | 'WEEKLY' | 'MONTHLY' | 'YEARLY';
  interval: number;
  /** `nth` counts within the month, and from its end if it is negative. */
  byDay?: { weekday: number; nth?: number }[];
  byMonthDay?: number[];
  byMonth?: number[];
  bySetPos?: number[];
  weekStart: number;
  count?: number;
}

/** A day, a week, a month or a year. */
type Period = [firstDay: number, length: number];

/**
 * Yields the days from `from` to `to` that a rule selects, in order. Days are counted from 1970-01-01, and
 * `start` is the day on which the rule begins.
 *
 * rrule-temporal can follow any rule, but it is too slow for a calendar with a hundred weekly meetings, and
 * for a request that waits. The cost of this function depends only on the number of periods that it walks.
 */
export function* recurringDays(rule: Recurrence, start: number, from: number, to: number): Generator<number> {
  const offsetsIn = createSelector(withDefaults(rule, start));
  let remaining = rule.count ?? Infinity;
  // A rule with a COUNT must be walked from its start. Any other can skip to the first period of interest.
  const skipped = rule.count ? 0 : Math.max(0, Math.floor(periodsBetween(rule, start, from) / rule.interval));
  for (let index = skipped * rule.interval; remaining > 0; index += rule.interval) {
    const period = periodAfter(rule, start, index);
    if (!(period[0] <= to)) return;
    for (const offset of offsetsIn(period)) {
      const day = period[0] + offset;
      if (day >= start && remaining-- > 0 && from <= day && day <= to) yield day;
    }
  }
}

const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;

/** Months are counted from January of the year 0. */
function monthOf(day: number): number {
  const date = new Date(day * DAY_MS);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

const firstDayOf = (month: number): number => new Date(0).setUTCFullYear(0, month) / DAY_MS;

/** A rule that names no day repeats the weekday, the day of the month or the date of its start. */
function withDefaults(rule: Recurrence, start: number): Recurrence {
  if (rule.byDay ?? rule.byMonthDay ?? rule.frequency === 'DAILY') return rule;
  if (rule.frequency === 'WEEKLY') return { ...rule, byDay: [{ weekday: weekdayOf(start) }] };
  const ownMonth = rule.frequency === 'YEARLY' ? [(monthOf(start) % 12) + 1] : undefined;
  return { ...rule, byMonthDay: [new Date(start * DAY_MS).getUTCDate()], byMonth: rule.byMonth ?? ownMonth };
}

/** Index 0 is the period that contains `start`. */
function periodAfter({ frequency, weekStart }: Recurrence, start: number, index: number): Period {
  if (frequency === 'DAILY') return [start + index, 1];
  if (frequency === 'WEEKLY') return [start - ((weekdayOf(start) - weekStart + 7) % 7) + 7 * index, 7];
  const months = frequency === 'MONTHLY' ? 1 : 12;
  const month = (Math.floor(monthOf(start) / months) + index) * months;
  const firstDay = firstDayOf(month);
  return [firstDay, firstDayOf(month + months) - firstDay];
}

/** The index of the period that contains `day`. */
function periodsBetween(rule: Recurrence, start: number, day: number): number {
  const [firstDay, length] = periodAfter(rule, start, 0);
  if (rule.frequency === 'DAILY' || rule.frequency === 'WEEKLY') return Math.floor((day - firstDay) / length);
  return Math.floor((monthOf(day) - monthOf(firstDay)) / (rule.frequency === 'MONTHLY' ? 1 : 12));
}

/** Periods with the same length and the same first weekday select the same days, unless the month matters. */
function createSelector(rule: Recurrence): (period: Period) => number[] {
  if (rule.byMonth ?? (rule.byMonthDay && rule.frequency !== 'MONTHLY'))
    return (period) => selectedOffsets(rule, period);
  const byShape: number[][] = [];
  return (period) => (byShape[period[1] * 7 + weekdayOf(period[0])] ??= selectedOffsets(rule, period));
}

/** The days of one period that the rule selects, as offsets from the period's first day. */
function selectedOffsets(rule: Recurrence, [firstDay, length]: Period): number[] {
  const { byMonth, bySetPos } = rule;
  const offsets: number[] = [];
  for (let month = monthOf(firstDay); firstDayOf(month) < firstDay + length; month++) {
    if (byMonth && !byMonth.includes((month % 12) + 1)) continue;
    const [monthStart, monthEnd] = [firstDayOf(month), firstDayOf(month + 1)];
    for (let day = Math.max(firstDay, monthStart); day < Math.min(firstDay + length, monthEnd); day++)
      if (selects(rule, weekdayOf(day), day - monthStart + 1, day - monthEnd)) offsets.push(day - firstDay);
  }
  if (!bySetPos) return offsets;
  return offsets.filter(
    (_, index) => bySetPos.includes(index + 1) || bySetPos.includes(index - offsets.length),
  );
}

/** `date` is 1 on the first day of the month, and `dateFromEnd` is -1 on the last. */
function selects(
  { byDay, byMonthDay }: Recurrence,
  weekday: number,
  date: number,
  dateFromEnd: number,
): boolean {
  const isNth = (nth?: number): boolean =>
    nth === undefined || nth === Math.ceil(date / 7) || nth === Math.floor(dateFromEnd / 7);
  return (
    (byMonthDay?.some((wanted) => wanted === date || wanted === dateFromEnd) ?? true) &&
    (byDay?.some((wanted) => wanted.weekday === weekday && isNth(wanted.nth)) ?? true)
  );
}
