import { present } from '../../common/collections';
import { DAY_MS, parseEventDate } from '../../events/time/event-date';
import { resolveWallClock } from '../../events/time/time-zone';

/** When an event starts, in whole seconds, since a calendar has no finer ones. A day starts at midnight. */
export interface Start {
  /** What the clock shows. */
  clock: number;
  /** Unless it is a whole day, or floats. */
  instant?: number;
}

export function startOf(date: string, timeZone?: string | null): Start {
  const { clock: exact, offsetMs, isDay } = present(parseEventDate(date));
  const clock = Math.floor(exact / 1000) * 1000;
  if (offsetMs !== undefined) return { clock, instant: clock - offsetMs };
  return { clock, instant: timeZone && !isDay ? resolveWallClock(clock, timeZone) : undefined };
}

export const dayOf = ({ clock }: Start): number => Math.floor(clock / DAY_MS);

export const timeOf = ({ clock, instant }: Start): number => instant ?? clock;

/** The clock of the zone that is furthest ahead. */
const EARLIEST_ZONE_MS = 14 * 3_600_000;

/** Whether it has not started yet. One with no zone has started once it has anywhere. */
export function isComing({ clock, instant }: Start): boolean {
  return (instant ?? clock - EARLIEST_ZONE_MS) > Date.now();
}

// Two starts are the same if their instants are. Where one has none, their clocks decide.

export function keysOfStoredStart({ clock, instant }: Start): string[] {
  return instant === undefined ? [`floats ${clock}`] : [`at ${instant}`, `shows ${clock}`];
}

export function keysOfGivenStart({ clock, instant }: Start): string[] {
  return instant === undefined ? [`floats ${clock}`, `shows ${clock}`] : [`at ${instant}`, `floats ${clock}`];
}
