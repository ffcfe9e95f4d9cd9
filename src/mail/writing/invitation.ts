import {
  CALENDAR_HEAD,
  CALENDAR_TAIL,
  eventComponent,
  stamp,
  text,
  timing,
} from '../../events/formats/calendar';
import type { Notice } from '../notices/notice';

/** An iMIP invitation (RFC 6047). It has the feed's UID, so that it updates the entry that a calendar has. */
export function invitationOf(
  { event }: Notice,
  { method, sequence }: NonNullable<Notice['invitation']>,
  from: string,
  to: string,
): string {
  const address = (mailbox: string): string =>
    `mailto:${encodeURIComponent(mailbox).replace('%40', '@').replaceAll('%2B', '+')}`;
  const component = eventComponent([
    ...text('uid', event.uid),
    stamp('dtstamp', new Date().toISOString()),
    ['sequence', {}, 'integer', sequence],
    ...text('status', method === 'CANCEL' ? 'CANCELLED' : 'CONFIRMED'),
    ...timing(event),
    ...text('summary', event.title),
    ...text('location', event.location),
    ...text('description', event.url),
    ['organizer', {}, 'cal-address', address(from)],
    // Nobody reads replies, so none is asked for.
    ['attendee', { partstat: 'ACCEPTED', rsvp: 'FALSE' }, 'cal-address', address(to)],
  ]);
  return `${CALENDAR_HEAD}METHOD:${method}\r\n${component}${CALENDAR_TAIL}`;
}
