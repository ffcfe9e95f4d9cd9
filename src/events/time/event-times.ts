import { present } from '../../common/collections';
import { DAY_MS, endOfDayOf, instantOf, lastInstantOf, parseEventDate } from './event-date';
import { offsetAt } from './time-zone';

interface Times {
  date: string;
  endDate: string | null;
  timeZone: string | null;
}

export type JoinTimes = Omit<Times, 'endDate'> & { joinFrom: string | null; joinUntil: string | null };

const HOUR_MS = 3_600_000;

/** The value of `joinUntil` that closes joining when the event starts. */
export const UNTIL_START = 'start';

export function startOf({ date, timeZone }: Omit<Times, 'endDate'>): number {
  return instantOf(present(parseEventDate(date)), timeZone);
}

/** An event is over after its end or, if it has no end, after the day on which it starts. */
export function isOver({ date, endDate, timeZone }: Times, now = Date.now()): boolean {
  const last = present(parseEventDate(endDate ?? date));
  return now > (endDate === null && !last.isDay ? endOfDayOf : lastInstantOf)(last, timeZone);
}

/** Reads `start`, `-2h` or `-14d`, counting 24 hours for a day. Anything else gives undefined. */
export function hoursBeforeStart(value: unknown): number | undefined {
  if (value === UNTIL_START) return 0;
  const match = typeof value === 'string' && /^-(\d{1,4})([dh])$/.exec(value);
  return match ? Number(match[1]) * (match[2] === 'd' ? 24 : 1) : undefined;
}

/** The first and the last instant at which one may join, in milliseconds. An open end is infinite. */
export function joinWindowOf(event: JoinTimes): [opensAt: number, closesAt: number] {
  const instant = (text: string, ofDate: typeof lastInstantOf): number =>
    beforeStart(event, text) ?? ofDate(present(parseEventDate(text)), event.timeZone);
  return [
    event.joinFrom === null ? -Infinity : instant(event.joinFrom, instantOf),
    event.joinUntil === null ? Infinity : instant(event.joinUntil, lastInstantOf),
  ];
}

/** Hours are exact. Days keep the time of day across a clock change, as in RFC 5545. */
function beforeStart(event: JoinTimes, text: string): number | undefined {
  const hours = hoursBeforeStart(text);
  if (hours === undefined) return undefined;
  const [start, { timeZone }] = [startOf(event), event];
  if (!timeZone || !text.endsWith('d')) return start - hours * HOUR_MS;
  return instantOf({ clock: start + offsetAt(start, timeZone) - (hours / 24) * DAY_MS }, timeZone);
}
