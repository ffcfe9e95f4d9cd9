import { present } from '../../common/collections';
import { DAY_MS, parseEventDate } from '../../events/time/event-date';
import { resolveWallClock } from '../../events/time/time-zone';

/** When an event starts, in whole seconds, because calendars are no more precise. A day starts at midnight. */
export interface Start {
  /** The wall-clock time, as if it were UTC. */
  clock: number;
  /** Undefined for a whole day, and for a time with no zone. */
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

/** The offset of the zone that is furthest ahead of UTC. */
const EARLIEST_ZONE_MS = 14 * 3_600_000;

/** Whether the start is still to come. A time with no zone counts as past once it has passed in any zone. */
export function isComing({ clock, instant }: Start): boolean {
  return (instant ?? clock - EARLIEST_ZONE_MS) > Date.now();
}

// Two starts are the same if their instants are. If either has no instant, their wall clocks are compared.

export function keysOfStoredStart({ clock, instant }: Start): string[] {
  return instant === undefined ? [`floats ${clock}`] : [`at ${instant}`, `shows ${clock}`];
}

export function keysOfGivenStart({ clock, instant }: Start): string[] {
  return instant === undefined ? [`floats ${clock}`, `shows ${clock}`] : [`at ${instant}`, `floats ${clock}`];
}
