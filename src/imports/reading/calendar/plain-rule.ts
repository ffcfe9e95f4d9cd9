import { DAY_MS } from '../../../events/time/event-date';

const WEEKDAYS = ['MO', 'TU', 'WE', 'TH', 'FR', 'SA', 'SU'];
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
const FIRST_CLOCK = Date.UTC(1000, 0);
/** A rule with no date in so many periods in a row has no more. */
const MAX_EMPTY_PERIODS = 3000;

const weekdayOf = (day: number): number => (((day + 3) % 7) + 7) % 7;
const firstDayOf = (month: number): number => Date.UTC(Math.floor(month / 12), month % 12) / DAY_MS;

function monthOf(day: number): number {
  const date = new Date(day * DAY_MS);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/**
 * The rules that calendar programs write, followed by counting days. rrule-temporal takes every rule, but is too
 * slow for a calendar with a hundred weekly meetings. Days are counted from 1970, and months from the year 0.
 */
export class PlainRule {
  private readonly frequency?: string;
  private readonly interval: number;
  private readonly count?: number;
  private readonly position?: number;
  private readonly weekdays?: { weekday: number; nth: number }[];
  private readonly monthDays?: number[];
  private readonly months?: number[];
  private readonly weekStart: number;
  private readonly firstDay: number;

  /** Undefined for a rule of any other kind. */
  static of(parts: Map<string, string>, start: number): PlainRule | undefined {
    const frequency = parts.get('FREQ');
    const isByMonths = frequency === 'MONTHLY' || (frequency === 'YEARLY' && parts.has('BYMONTH'));
    const needsMonths =
      parts.has('BYMONTHDAY') ||
      parts.has('BYSETPOS') ||
      /\d/.test(parts.get('BYDAY') ?? '') ||
      (frequency === 'YEARLY' && parts.has('BYDAY'));
    const isPlain = [...parts].every(([name, value]) => PARTS.get(name)?.test(value));
    return frequency && isPlain && (isByMonths || !needsMonths) && start >= FIRST_CLOCK
      ? new PlainRule(parts, start)
      : undefined;
  }

  private constructor(
    parts: Map<string, string>,
    private readonly start: number,
  ) {
    const numbers = (name: string): number[] | undefined => parts.get(name)?.split(',').map(Number);
    this.firstDay = Math.floor(start / DAY_MS);
    this.frequency = parts.get('FREQ');
    this.interval = numbers('INTERVAL')?.[0] ?? 1;
    this.count = numbers('COUNT')?.[0];
    this.position = numbers('BYSETPOS')?.[0];
    this.weekStart = WEEKDAYS.indexOf(parts.get('WKST') ?? 'MO');
    this.months = numbers('BYMONTH');
    this.monthDays = numbers('BYMONTHDAY');
    this.weekdays = parts
      .get('BYDAY')
      ?.split(',')
      .map((text) => ({ weekday: WEEKDAYS.indexOf(text.slice(-2)), nth: Number(text.slice(0, -2)) }));
    // What the rule leaves open is as on its first day.
    if (this.weekdays ?? this.monthDays ?? this.frequency === 'DAILY') return;
    if (this.frequency === 'WEEKLY') this.weekdays = [{ weekday: weekdayOf(this.firstDay), nth: 0 }];
    else this.monthDays = [new Date(start).getUTCDate()];
    if (this.frequency === 'YEARLY') this.months ??= [new Date(start).getUTCMonth() + 1];
  }

  /** The clock times from `from` to `to`, both included, in order. The start is always the first date. */
  *between(from: number, to: number): Generator<number> {
    const timeOfDay = this.start - this.firstDay * DAY_MS;
    if (from <= this.start && this.start <= to) yield this.start;
    let left = (this.count ?? Infinity) - 1;
    let period = this.count
      ? 0
      : Math.max(0, Math.floor(this.unitsUntil(Math.floor(from / DAY_MS)) / this.interval));
    for (let empty = 0; left > 0 && empty < MAX_EMPTY_PERIODS; period++) {
      const [first, end] = this.daysOf(period * this.interval);
      if (!(first * DAY_MS <= to)) return;
      const days = this.matchingDays(first, end);
      empty = days.length > 0 ? 0 : empty + 1;
      for (const clock of days.map((day) => day * DAY_MS + timeOfDay))
        if (clock > this.start && left-- > 0 && from <= clock && clock <= to) yield clock;
    }
  }

  /** How many days, weeks, months or years a day lies after the first. */
  private unitsUntil(day: number): number {
    if (this.frequency === 'DAILY') return day - this.firstDay;
    if (this.frequency === 'WEEKLY') return Math.floor((day - this.daysOf(0)[0]) / 7);
    const months = monthOf(day) - monthOf(this.daysOf(0)[0]);
    return this.frequency === 'MONTHLY' ? months : Math.floor(months / 12);
  }

  /** The first day of the day, week, month or year that lies so many after the first, and the day after its last. */
  private daysOf(units: number): [first: number, end: number] {
    if (this.frequency === 'DAILY') return [this.firstDay + units, this.firstDay + units + 1];
    const week = this.firstDay - ((weekdayOf(this.firstDay) - this.weekStart + 7) % 7) + 7 * units;
    if (this.frequency === 'WEEKLY') return [week, week + 7];
    const length = this.frequency === 'MONTHLY' ? 1 : 12;
    const month = (Math.floor(monthOf(this.firstDay) / length) + units) * length;
    return [firstDayOf(month), firstDayOf(month + length)];
  }

  private matchingDays(first: number, end: number): number[] {
    const days: number[] = [];
    for (let month = monthOf(first); firstDayOf(month) < end; month++) {
      if (this.months && !this.months.includes((month % 12) + 1)) continue;
      const [opens, closes] = [firstDayOf(month), firstDayOf(month + 1)];
      for (let day = Math.max(first, opens); day < Math.min(end, closes); day++)
        if (this.matches(weekdayOf(day), day - opens + 1, day - closes)) days.push(day);
    }
    return this.position
      ? [days.at(this.position > 0 ? this.position - 1 : this.position) ?? []].flat()
      : days;
  }

  /** `fromEnd` is -1 on the last day of the month. */
  private matches(dayOfWeek: number, date: number, fromEnd: number): boolean {
    const isNth = (nth: number): boolean =>
      nth === 0 || nth === Math.ceil(date / 7) || nth === Math.floor(fromEnd / 7);
    return (
      (this.monthDays?.some((wanted) => wanted === date || wanted === fromEnd) ?? true) &&
      (this.weekdays?.some(({ weekday, nth }) => weekday === dayOfWeek && isNth(nth)) ?? true)
    );
  }
}
