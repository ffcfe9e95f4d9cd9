import { present } from '../../common/collections';
import type { EventDto } from '../dto/event.dto';
import { instantOf, parseEventDate } from '../time/event-date';
import { offsetAt } from '../time/time-zone';

let days: Intl.DateTimeFormat | undefined;

/** Made on first use, since it loads the locale's data. */
const dayOf = (clock: number): string =>
  (days ??= new Intl.DateTimeFormat('en-GB', { dateStyle: 'full', timeZone: 'UTC' })).format(clock);

/** For people: `Tuesday, 14 January 2031, 18:30 to 21:00 (Europe/Vienna)`. Times are in the event's zone, or else as written. */
export function describeTime({
  date,
  endDate,
  timeZone,
}: Pick<EventDto, 'date' | 'endDate' | 'timeZone'>): string {
  const start = present(parseEventDate(date));
  const [from, until] = [date, endDate ?? date].map((text) => {
    const moment = present(parseEventDate(text));
    if (moment.isDay) return { day: dayOf(moment.clock) };
    const instant = instantOf(moment, timeZone);
    const clock = instant + (timeZone ? offsetAt(instant, timeZone) : (start.offsetMs ?? 0));
    return { day: dayOf(clock), time: new Date(clock).toISOString().slice(-13, -8) };
  });
  const first = [from?.day, from?.time].filter(Boolean).join(', ');
  const last = [until?.day === from?.day ? undefined : until?.day, endDate && until?.time]
    .filter(Boolean)
    .join(', ');
  const offset = start.offsetMs === undefined ? undefined : `UTC${/[+-]\d\d:\d\d$/.exec(date)?.[0] ?? ''}`;
  const zone = start.isDay ? undefined : (timeZone ?? offset);
  return `${first}${last && ` to ${last}`}${zone ? ` (${zone})` : ''}`;
}
