import { type EventDate, type EventDto, instantOf, offsetAt, parseEventDate } from '../../index';
import type { Site } from '../site';

export type Timed = Pick<EventDto, 'date' | 'endDate' | 'timeZone'>;

/** What the clocks at the event show, in milliseconds as if they were in UTC. */
interface Clocks {
  start: number;
  end?: number;
  isWholeDay: boolean;
  /** The offset that the date was written with, such as `+01:00`, if the event has no zone. */
  offset?: string;
}

export const dayOf = (clock: number): string => new Date(clock).toISOString().slice(0, 10);

export function clocksOf({ date, endDate, timeZone }: Timed): Clocks {
  const start = parseEventDate(date) as EventDate;
  const clockOf = (moment: EventDate): number => {
    if (moment.offsetMs === undefined) return moment.clock;
    const instant = instantOf(moment);
    return instant + (timeZone ? offsetAt(instant, timeZone) : (start.offsetMs ?? 0));
  };
  const end = endDate ? parseEventDate(endDate) : undefined;
  const hasOnlyOffset = !timeZone && start.offsetMs !== undefined;
  return {
    start: clockOf(start),
    end: end && clockOf(end),
    isWholeDay: start.isDay,
    offset: hasOnlyOffset ? (/[+-]\d\d:\d\d$/.exec(date)?.[0] ?? '+00:00') : undefined,
  };
}

/** Names the year only if it is not the present one. */
export function shortDay(clock: number, { wording }: Site, weekday?: 'short'): string {
  const year = new Date(clock).getUTCFullYear() === new Date().getUTCFullYear() ? undefined : 'numeric';
  return wording.date(clock, { weekday, day: 'numeric', month: 'short', year });
}

/** The line under an event's day, such as `18:30 – 21:00 · Europe/Vienna`. It leaves out `usualZone`. */
export function hoursOf(event: Timed, site: Site, usualZone?: string): string {
  const { say, wording } = site;
  const { start, end = start, isWholeDay, offset } = clocksOf(event);
  const lastDay = dayOf(end) === dayOf(start) ? undefined : shortDay(end, site, 'short');
  if (isWholeDay) return [say.allDay(), lastDay && say.until({ end: lastDay })].filter(Boolean).join(' · ');
  const time = (clock: number): string => wording.date(clock, { timeStyle: 'short' });
  const until = lastDay ? `${lastDay}, ${time(end)}` : time(end);
  const zone = offset ? `UTC${offset.replace('+00:00', '')}` : event.timeZone;
  return [
    end === start ? time(start) : say.timeRange({ from: time(start), until }),
    zone !== usualZone && zone?.replaceAll('_', ' '),
  ]
    .filter(Boolean)
    .join(' · ');
}
