import type { Attendee } from '../../events/editing/attendance';
import type { EventSummary } from '../../events/editing/change-details';

export type NoticeKind =
  | 'joined'
  | 'seated'
  | 'unseated'
  | 'moved'
  | 'cancelled'
  | 'rescheduled'
  | 'deleted'
  | 'reminder'
  | 'message';

/** What one person is to be told. Each says how things stand, so that the last one alone is enough. */
export interface Notice {
  kind: NoticeKind;
  event: EventSummary;
  /** Undefined for one who is no longer a member. */
  place?: Attendee['place'];
  invitation?: { method: 'REQUEST' | 'CANCEL'; sequence: number };
  /** Of a manager's message, whose text is stored once. */
  messageId?: number;
}

export function takesPlace({ kind, event }: Pick<Notice, 'kind' | 'event'>): boolean {
  return kind !== 'deleted' && kind !== 'cancelled' && event.status !== 'cancelled';
}
