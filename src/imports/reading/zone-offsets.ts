import { formatClock } from '../../events/time/event-date';

/** `+01:00` */
export function formatOffset(offsetMs: number): string {
  return (offsetMs < 0 ? '-' : '+') + formatClock(Math.abs(offsetMs)).slice(11, 16);
}

/** An instant with what the clock shows. Old local times, whose offset has seconds, are written in UTC. */
export function formatInstant(instant: number, offsetMs: number): string {
  return offsetMs % 60_000 === 0
    ? formatClock(instant + offsetMs) + formatOffset(offsetMs)
    : `${formatClock(instant)}Z`;
}
