import { Temporal } from '@js-temporal/polyfill';

// Temporal would also accept an offset or a whole date as a time zone. This pattern admits only names.
const ZONE_NAME = /^[a-z][\w+/-]{1,63}$/i;

/** Names are kept in lower case, so that the set cannot grow past the 600 or so zones that exist. */
const knownNames = new Set<string>();

export function isTimeZone(name: string): boolean {
  if (!ZONE_NAME.test(name)) return false;
  try {
    if (!knownNames.has(name.toLowerCase()))
      knownNames.add(new Temporal.ZonedDateTime(0n, name).timeZoneId.toLowerCase());
  } catch {
    return false;
  }
  return knownNames.has(name.toLowerCase());
}

export const DAY_MS = 86_400_000;
const MAX_KNOWN_OFFSETS = 50_000;
const offsetsByDay = new Map<string, number>();

/** How far the zone's clock is ahead of UTC at an instant. */
export function offsetAt(instant: number, timeZone: string): number {
  const day = Math.floor(instant / DAY_MS);
  return steadyOffset(day, day + 1, timeZone) ?? exactOffset(instant, timeZone);
}

/**
 * Follows RFC 5545: a time that a clock change repeats means its first occurrence, and a skipped time takes the offset
 * before the gap.
 */
export function resolveWallClock(clock: number, timeZone: string): number {
  const day = Math.floor(clock / DAY_MS);
  const offset = steadyOffset(day - 1, day + 2, timeZone);
  if (offset !== undefined) return clock - offset;
  const shown = Temporal.Instant.fromEpochMilliseconds(clock).toZonedDateTimeISO('UTC').toPlainDateTime();
  return shown.toZonedDateTime(timeZone, { disambiguation: 'compatible' }).epochMilliseconds;
}

/**
 * The zone's offset if it is the same on both days, else undefined. The offsets are cached, because Temporal
 * is slow.
 */
function steadyOffset(firstDay: number, lastDay: number, timeZone: string): number | undefined {
  const [first, last] = [firstDay, lastDay].map((day) => {
    const key = `${day}${timeZone}`;
    if (offsetsByDay.size === MAX_KNOWN_OFFSETS) offsetsByDay.clear();
    if (!offsetsByDay.has(key)) offsetsByDay.set(key, exactOffset(day * DAY_MS, timeZone));
    return offsetsByDay.get(key);
  });
  return first === last ? first : undefined;
}

function exactOffset(instant: number, timeZone: string): number {
  return Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(timeZone).offsetNanoseconds / 1e6;
}
