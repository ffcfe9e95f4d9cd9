import { present } from '../../common/collections';
import { TIME_WORDING } from '../../wording/time.wording';
import { Wording } from '../../wording/wording';
import type { EventDto } from '../dto/event.dto';
import { instantOf, parseEventDate } from '../time/event-date';
import { offsetAt } from '../time/time-zone';

const ENGLISH = new Wording();

/**
 * An event's time for people: `Tuesday, 14 January 2031, 18:30 to 21:00 (Europe/Vienna)`.
 * Times are in the event's zone. Without a zone they are shown as they were written.
 */
export function describeTime(
  { date, endDate, timeZone }: Pick<EventDto, 'date' | 'endDate' | 'timeZone'>,
  wording = ENGLISH,
): string {
  const words = wording.of(TIME_WORDING);
  const start = present(parseEventDate(date));
  const describe = (text: string): { day: string; time?: string; whole: string } => {
    const moment = present(parseEventDate(text));
    const instant = instantOf(moment, timeZone);
    const offset = timeZone ? offsetAt(instant, timeZone) : (start.offsetMs ?? 0);
    const day = wording.date(moment.isDay ? moment.clock : instant + offset, { dateStyle: 'full' });
    if (moment.isDay) return { day, whole: day };
    const time = wording.date(instant + offset, { timeStyle: 'short' });
    return { day, time, whole: words.dayAndTime({ day, time }) };
  };
  const first = describe(date);
  const last = endDate ? describe(endDate) : undefined;
  const until = last?.day === first.day ? last.time : last?.whole;
  const time = until ? words.range({ from: first.whole, until }) : first.whole;
  const offset = start.offsetMs === undefined ? undefined : `UTC${/[+-]\d\d:\d\d$/.exec(date)?.[0] ?? ''}`;
  const zone = start.isDay ? undefined : (timeZone ?? offset);
  return zone ? words.inZone({ time, zone }) : time;
}
