import { DAY_MS } from '../../../events/time/event-date';
import { resolveWallClock, offsetAt } from '../../../events/time/time-zone';
import { formatInstant } from '../zone-offsets';
import { type Duration, instantOfMoment, midnightOf, type Moment, momentText, UTC } from './moments';

/** `endDate` is null for an event of one day, or of no length. */
interface TimingFields {
  date: string;
  endDate: string | null;
  timeZone?: string;
}

/** `calendarZone` is the zone of floating times, and the one in which UTC times are written down. */
export function timingFields(
  start: Moment,
  duration: Duration | undefined,
  calendarZone?: string,
): TimingFields {
  // RFC 5545: with no end, an event lasts one day, or no time.
  const { days, ms } = duration ?? { days: 0, ms: 0 };
  const length = days * DAY_MS + ms;
  if (start.isDay) {
    // In iCalendar the end is exclusive: it is the day after the event's last day.
    const lastDay = midnightOf(start.clock + length - 1);
    const isOneDay = length === 0 || lastDay === start.clock;
    return { date: momentText(start), endDate: isOneDay ? null : momentText({ ...start, clock: lastDay }) };
  }
  const zone = start.zone && start.zone !== UTC ? start.zone.name : calendarZone;
  const instant = instantOfMoment(start);
  const end = (days === 0 ? instant : instantOfMoment({ ...start, clock: start.clock + days * DAY_MS })) + ms;
  if (!zone) {
    const endDate = length === 0 ? null : momentText({ ...start, clock: start.clock + length }, end);
    return { date: momentText(start, instant), endDate };
  }
  const write = (time: number): string => {
    const exact = start.zone ? time : resolveWallClock(time, zone);
    return formatInstant(exact, offsetAt(exact, zone));
  };
  return { date: write(instant), endDate: length === 0 ? null : write(end), timeZone: zone };
}
