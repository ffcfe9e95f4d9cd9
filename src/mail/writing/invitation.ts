import {
  CALENDAR_HEAD,
  CALENDAR_TAIL,
  eventComponent,
  stamp,
  text,
  timing,
} from '../../events/formats/calendar';
import type { Notice } from '../notices/notice';
import type { Mail } from '../sending/mail';
import type { FullNotice } from './compose-notices';

/** A calendar part may name only one event, so several invitations become attachments. */
export function invitationParts(
  notices: FullNotice[],
  organiser: string,
  to: string,
): Pick<Mail, 'icalEvent' | 'attachments'> {
  const invitations = notices.flatMap(({ invitation, ...notice }) =>
    invitation ? { method: invitation.method, content: invitationOf(notice, invitation, organiser, to) } : [],
  );
  if (invitations.length <= 1) return { icalEvent: invitations[0] };
  return {
    attachments: invitations.map(({ method, content }, index) => ({
      filename: `date-${index + 1}.ics`,
      contentType: `text/calendar; charset=utf-8; method=${method}`,
      content,
    })),
  };
}

/** An iMIP invitation (RFC 6047). It has the feed's UID, so that it updates the entry that a calendar has. */
function invitationOf(
  { event, pageUrl }: FullNotice,
  { method, sequence }: NonNullable<Notice['invitation']>,
  organiser: string,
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
    ...text('description', event.url ?? pageUrl ?? null),
    ['organizer', {}, 'cal-address', address(organiser)],
    // The service reads no replies, so it asks for none.
    ['attendee', { partstat: 'ACCEPTED', rsvp: 'FALSE' }, 'cal-address', address(to)],
  ]);
  return `${CALENDAR_HEAD}METHOD:${method}\r\n${component}${CALENDAR_TAIL}`;
}
