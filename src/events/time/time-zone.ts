import { Temporal } from '@js-temporal/polyfill';

// Temporal also takes offsets and whole dates for a zone.
const ZONE_NAME = /^[a-z][\w+/-]{1,63}$/i;

/** In lower case, so that it cannot grow past the 600 or so that there are. */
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

/** As RFC 5545 has it: a repeated time is its first occurrence, and a skipped one takes the offset before the gap. */
export function resolveWallClock(clock: number, timeZone: string): number {
  const shown = Temporal.Instant.fromEpochMilliseconds(clock).toZonedDateTimeISO('UTC').toPlainDateTime();
  return shown.toZonedDateTime(timeZone, { disambiguation: 'compatible' }).epochMilliseconds;
}
