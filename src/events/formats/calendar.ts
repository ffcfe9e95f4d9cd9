import ICAL from 'ical.js';
import { present } from '../../common/collections';
import type { ListFormat } from '../../common/listing';
import { editsOf, type EventDto } from '../dto/event.dto';
import { DAY_MS, formatClock, instantOf, parseEventDate } from '../time/event-date';
import { asCalendarText } from './calendar-text';

/** A property in jCal (RFC 7265), from which ical.js escapes and folds. */
type Property = [name: string, parameters: object, type: string, ...values: (string | number)[]];

// ical.js does not count the space that starts a folded line, and the limit is 75 bytes.
ICAL.foldLength = 74;

const FIRST_MOMENT = Date.parse('0001-01-01T00:00:00Z');
const LAST_MOMENT = Date.parse('9999-12-31T23:59:59Z');

export const EVENTS_AS_CALENDAR: ListFormat<EventDto> = {
  type: 'text/calendar; charset=utf-8',
  head: 'BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Coding Events API//EN\r\nCALSCALE:GREGORIAN\r\n',
  separator: '',
  tail: 'END:VCALENDAR\r\n',
  render: (event) =>
    `${ICAL.stringify.component(['vevent', properties(event), []], ICAL.design.icalendar)}\r\n`,
};

function properties(event: EventDto): Property[] {
  const text = (name: string, ...values: (string | null)[]): Property[] =>
    values[0] ? [[name, {}, 'text', ...values.map((value) => asCalendarText(value ?? ''))]] : [];
  const stamp = (name: string, iso: string): Property => [name, {}, 'date-time', `${iso.slice(0, 19)}Z`];
  return [
    ...text('uid', event.uid),
    stamp('dtstamp', event.updatedAt),
    stamp('created', event.createdAt),
    stamp('last-modified', event.updatedAt),
    ['sequence', {}, 'integer', editsOf(event)],
    ...timing(event),
    ...text('summary', event.title),
    ...text('description', event.description),
    ...text('location', event.location),
    ...(event.url ? [['url', {}, 'uri', event.url] satisfies Property] : []),
    ...text('categories', ...event.tags),
  ];
}

function timing({ date, endDate, timeZone }: EventDto): Property[] {
  const start = present(parseEventDate(date));
  const end = endDate === null ? start : present(parseEventDate(endDate));
  if (start.isDay) {
    const dayAfter = end.clock + DAY_MS;
    return [
      ['dtstart', {}, 'date', start.text],
      // The end is not part of the event, and the day after 9999-12-31 cannot be written.
      dayAfter > LAST_MOMENT
        ? ['duration', {}, 'duration', `P${end.day - start.day + 1}D`]
        : ['dtend', {}, 'date', formatClock(dayAfter).slice(0, 10)],
    ];
  }
  // UTC needs no VTIMEZONE. The end may float only if the start does.
  const suffix = start.offsetMs === undefined && timeZone === null ? '' : 'Z';
  const [from, until] = [start, end].map(
    (moment) =>
      formatClock(Math.min(Math.max(instantOf(moment, timeZone), FIRST_MOMENT), LAST_MOMENT)) + suffix,
  ) as [string, string];
  return [
    ['dtstart', {}, 'date-time', from],
    ...(until > from ? [['dtend', {}, 'date-time', until] satisfies Property] : []),
  ];
}
