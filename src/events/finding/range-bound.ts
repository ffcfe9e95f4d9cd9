import { DAY_MS, instantOf, parseEventDate } from '../time/event-date';

/** One end of a range. A bound with an `instant` is compared with events' instants, and any other with their days. */
export interface Bound {
  day: number;
  instant?: number;
  /** As `from`, `now` also finds an event with no end whose day is not over. */
  isNow?: boolean;
}

const isNow = (text: string): boolean => text.toLowerCase() === 'now';
const todayAt = (offsetHours: number): number => Math.floor(Date.now() / DAY_MS + offsetHours / 24);

export function parseBound(text: string): Bound | undefined {
  if (isNow(text)) return { day: todayAt(0), instant: Date.now(), isNow: true };
  // A plus may have arrived as a space.
  if (/^[ +-]?\d{1,5}d$/i.test(text)) return { day: todayAt(0) + parseInt(text, 10) };
  const date = parseEventDate(text);
  return date && { day: date.day, instant: date.isDay ? undefined : instantOf(date) };
}

/** The `+` of an offset arrives as a space when the client did not encode it. */
export function withPlusRestored(text: string): string {
  return text.replace(/^([^T ]+[T ][\d:.,]+) (\d\d(?::?\d\d)?)$/i, '$1+$2');
}

export function isReversed(fromText: unknown, toText: unknown): boolean {
  if (typeof fromText !== 'string' || typeof toText !== 'string') return false;
  const [from, to] = [parseBound(fromText), parseBound(toText)];
  if (!from || !to) return false;
  if (from.instant !== undefined && to.instant !== undefined) return from.instant > to.instant;
  // The client's today may be that of any zone, from UTC-12 to UTC+14.
  return (isNow(fromText) ? todayAt(-12) : from.day) > (isNow(toText) ? todayAt(14) : to.day);
}
