import ICAL from 'ical.js';
import { present } from '../../common/collections';
import type { ListFormat } from '../../common/listing';
import { editsOf, type EventDto } from '../dto/event.dto';
import { absolutePageOf } from '../event-page';
import { DAY_MS, formatClock, instantOf, parseEventDate } from '../time/event-date';
import { ADDED_LINE_PROPERTY, asCalendarText, IS_PAGE_PROPERTY, STORED_URL_PROPERTY } from './calendar-text';

/** A property in jCal (RFC 7265). ical.js turns it into an escaped and folded line. */
export type Property = [name: string, parameters: object, type: string, ...values: (string | number)[]];

/** In a personal feed, each event also has the person's membership. */
type FeedItem = EventDto & { membership?: { status: string } };

/** These properties are declared as text, so that ical.js escapes them and writes no VALUE parameter. */
const TEXT_PROPERTIES = ['name', 'x-wr-calname', ADDED_LINE_PROPERTY, STORED_URL_PROPERTY, IS_PAGE_PROPERTY];
const DESIGN = {
  ...ICAL.design.icalendar,
  property: {
    ...(ICAL.design.icalendar.property as object),
    ...Object.fromEntries(TEXT_PROPERTIES.map((name) => [name.toLowerCase(), { defaultType: 'text' }])),
  },
};

// ical.js does not count the space that starts a folded line, and the limit is 75 bytes.
ICAL.foldLength = 74;

const FIRST_MOMENT = Date.parse('0001-01-01T00:00:00Z');
const LAST_MOMENT = Date.parse('9999-12-31T23:59:59Z');

export const CALENDAR_HEAD =
  'BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//Coding Events API//EN\r\nCALSCALE:GREGORIAN\r\n';
export const CALENDAR_TAIL = 'END:VCALENDAR\r\n';

/** Fills an empty feed, because RFC 5545 requires at least one component. */
const NO_EVENTS = [
  'BEGIN:VTIMEZONE',
  'TZID:UTC',
  'BEGIN:STANDARD',
  'DTSTART:19700101T000000',
  'TZOFFSETFROM:+0000',
  'TZOFFSETTO:+0000',
  'END:STANDARD',
  'END:VTIMEZONE',
  '',
].join('\r\n');

export function calendarFormat(name: string, origin = ''): ListFormat<FeedItem> {
  const head: Property[] = [
    ...text('name', name),
    ...text('x-wr-calname', name),
    ['refresh-interval', { value: 'DURATION' }, 'unknown', 'PT1H'],
    ['x-published-ttl', {}, 'unknown', 'PT1H'],
  ];
  return {
    type: 'text/calendar; charset=utf-8',
    head: CALENDAR_HEAD + lines(head),
    separator: '',
    empty: NO_EVENTS,
    tail: CALENDAR_TAIL,
    render: (event) => eventComponent(properties(event, origin)),
  };
}

export function eventComponent(properties: Property[]): string {
  return `BEGIN:VEVENT\r\n${lines(properties)}END:VEVENT\r\n`;
}

function lines(properties: Property[]): string {
  return properties.map((property) => `${ICAL.stringify.property(property, DESIGN, false)}\r\n`).join('');
}

/** A text property, or no property if the first value is empty. */
export function text(name: string, ...values: (string | null | undefined)[]): Property[] {
  return values[0] ? [[name, {}, 'text', ...values.map((value) => asCalendarText(value ?? ''))]] : [];
}

export function stamp(name: string, iso: string): Property {
  return [name, {}, 'date-time', `${iso.slice(0, 19)}Z`];
}

function properties(event: FeedItem, origin: string): Property[] {
  const { description } = event;
  const url = event.url ?? absolutePageOf(event, origin);
  const added = url && !description.includes(url) ? url : undefined;
  const encodedUrl = url && percentEncoded(url);
  const isWaiting = event.membership?.status === 'waitlisted';
  return [
    ...text('uid', event.uid),
    stamp('dtstamp', event.updatedAt),
    stamp('created', event.createdAt),
    stamp('last-modified', event.updatedAt),
    ['sequence', {}, 'integer', editsOf(event)],
    ...text('status', event.status === 'cancelled' ? 'CANCELLED' : isWaiting ? 'TENTATIVE' : 'CONFIRMED'),
    ...timing(event),
    ...text('summary', event.title),
    ...text('description', [description, added].filter(Boolean).join('\n')),
    ...text(ADDED_LINE_PROPERTY.toLowerCase(), added),
    ...text('location', event.location),
    ...(encodedUrl ? [['url', {}, 'uri', encodedUrl] satisfies Property] : []),
    ...text(STORED_URL_PROPERTY.toLowerCase(), encodedUrl === url ? undefined : event.url),
    ...text(IS_PAGE_PROPERTY.toLowerCase(), event.url === null && url ? 'TRUE' : undefined),
    ...text('categories', ...event.tags),
  ];
}

/** An address that is already valid under RFC 3986 stays as it is written. */
function percentEncoded(url: string): string {
  const unsafe = /[^\w\-.~:/?#[\]@!$&'()*+,;=%]|%(?![\da-f]{2})/gi;
  return url.search(unsafe) < 0 ? url : new URL(url).href.replace(unsafe, encodeURIComponent);
}

export function timing({
  date,
  endDate,
  timeZone,
}: Pick<EventDto, 'date' | 'endDate' | 'timeZone'>): Property[] {
  const start = present(parseEventDate(date));
  const end = endDate === null ? start : present(parseEventDate(endDate));
  if (start.isDay) {
    const dayAfter = end.clock + DAY_MS;
    return [
      ['dtstart', {}, 'date', start.text],
      // DTEND is exclusive, so it names the next day. The day after 9999-12-31 cannot be written, so a duration
      // is used there.
      dayAfter > LAST_MOMENT
        ? ['duration', {}, 'duration', `P${end.day - start.day + 1}D`]
        : ['dtend', {}, 'date', formatClock(dayAfter).slice(0, 10)],
    ];
  }
  // Times are written in UTC, which needs no VTIMEZONE. If the start floats, the end must float too.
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
