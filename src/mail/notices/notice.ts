import { present } from '../../common/collections';
import type { Attendee } from '../../events/editing/attendance';
import type { EventFacts, EventSummary } from '../../events/editing/change-details';

export type NoticeKind =
  | 'joined'
  | 'seated'
  | 'unseated'
  | 'organiser'
  | 'owner'
  | 'moved'
  | 'renamed'
  | 'cancelled'
  | 'rescheduled'
  | 'deleted'
  | 'reminder'
  | 'note'
  | 'message';

/**
 * What a person is told about an event. Each notice describes the whole current state, so the newest notice is enough.
 */
export interface Notice {
  kind: NoticeKind;
  event: EventSummary;
  /** How the event was before an edit. */
  before?: EventFacts;
  /** Undefined for someone who is no longer a member. */
  place?: Attendee['place'];
  invitation?: { method: 'REQUEST' | 'CANCEL'; sequence: number };
  /** The stored text of a manager's message. */
  messageId?: number;
}

/** What an outbox row holds. Stored rows outlive an upgrade, so only add to these types. */
export type Content =
  Notice | { kind: 'custom'; subject: string; text: string } | { kind: 'bulk'; messageId: number };

export function takesPlace({ kind, event }: Pick<Notice, 'kind' | 'event'>): boolean {
  return kind !== 'deleted' && kind !== 'cancelled' && event.status !== 'cancelled';
}

/** Turns several notices about one event, oldest first, into one that says all that still matters. */
export function mergeNotices(notices: Notice[]): Notice {
  const newest =
    notices.findLast(({ kind }) => kind !== 'reminder' && kind !== 'note') ?? present(notices.at(-1));
  const hidesCancellation =
    newest.event.status === 'cancelled' &&
    newest.kind !== 'deleted' &&
    notices.some(({ kind }) => kind === 'cancelled');
  // Someone who is now on the waiting list gets no invitation, but the entry for their earlier seat must still be
  // removed from their calendar.
  const invitation = notices.findLast((notice) => notice.invitation)?.invitation;
  return {
    ...newest,
    kind: hidesCancellation ? 'cancelled' : newest.kind,
    before: notices.find(({ before }) => before)?.before,
    invitation: newest.place === 'team' ? undefined : invitation,
  };
}
