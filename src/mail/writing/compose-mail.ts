import { describeTime } from '../../events/formats/describe-time';
import type { EventMessage } from '../messages/event-message.entity';
import { type Notice, type NoticeKind, takesPlace } from '../notices/notice';
import type { Mail } from '../sending/mailer';
import { invitationOf } from './invitation';

interface Envelope {
  from: string;
  to: string;
  unsubscribeUrl: string;
  message?: EventMessage;
}

const HEADLINES: Record<Exclude<NoticeKind, 'joined' | 'message'>, string> = {
  seated: 'You have been given a seat',
  unseated: 'You no longer have a seat',
  moved: 'New time or place',
  cancelled: 'Cancelled',
  rescheduled: 'Scheduled again',
  deleted: 'Cancelled and deleted',
  reminder: 'Reminder',
};
const PLACES = {
  seat: 'You have a seat.',
  line: 'You are on the waiting list.',
  team: 'You help to run it.',
};

const oneLine = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');

/** One mail, from one notice or from all those of a change to a series. */
export function composeMail(
  notices: [Notice, ...Notice[]],
  { from, to, unsubscribeUrl, message }: Envelope,
): Mail {
  const [first] = notices;
  const headline = notices.length > 1 ? 'Several dates have changed' : headlineOf(first);
  const parts = [message?.text, ...notices.map(paragraphOf), `To stop these mails: ${unsubscribeUrl}`];
  const invitations = notices.flatMap((notice) =>
    notice.invitation
      ? { method: notice.invitation.method, content: invitationOf(notice, notice.invitation, from, to) }
      : [],
  );
  return {
    to,
    subject: oneLine(message?.subject ?? `${headline}: ${first.event.title}`),
    text: `${parts.filter(Boolean).join('\n\n')}\n`,
    headers: {
      'List-Unsubscribe': `<${unsubscribeUrl}>`,
      'List-Unsubscribe-Post': 'List-Unsubscribe=One-Click',
    },
    // One part may name only one event.
    ...(invitations.length === 1
      ? { icalEvent: invitations[0] }
      : {
          attachments: invitations.map(({ method, content }, index) => ({
            filename: `date-${index + 1}.ics`,
            contentType: `text/calendar; charset=utf-8; method=${method}`,
            content,
          })),
        }),
  };
}

function headlineOf({ kind, place }: Notice): string {
  if (kind === 'message') return 'A message from those who run';
  if (kind === 'joined') return place === 'seat' ? 'You have a seat' : 'You are on the waiting list';
  return HEADLINES[kind];
}

function paragraphOf(notice: Notice): string {
  const { event, place } = notice;
  return [
    `${headlineOf(notice)}: ${oneLine(event.title)}`,
    `When: ${describeTime(event)}`,
    event.location && `Where: ${oneLine(event.location)}`,
    event.url,
    takesPlace(notice) ? place && PLACES[place] : 'It does not take place.',
  ]
    .filter(Boolean)
    .join('\n');
}
