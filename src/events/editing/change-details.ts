import type { StoredEvent } from '../event.entity';
import type { Attendee } from './attendance';

const SUMMARY_FIELDS = [
  'id',
  'uid',
  'title',
  'date',
  'endDate',
  'timeZone',
  'location',
  'url',
  'status',
  'edits',
] as const;

export type EventSummary = Pick<StoredEvent, (typeof SUMMARY_FIELDS)[number]>;

/** The `details` of a change in the log. */
export interface ChangeDetails {
  /** The same for all that one change of a series did. */
  batch?: string;
  /** The time or the place has changed. */
  isMoved?: boolean;
  isScheduledAgain?: boolean;
  /** The member's place before the change, and after it. */
  was?: Attendee['place'];
  is?: Attendee['place'];
  /** Of an event that was deleted, or in which a seat was given up. */
  event?: EventSummary;
  /** Of a deleted event. */
  attendees?: Attendee[];
  ownerId?: number | null;
}

/** Who makes a change, and as part of what. */
export interface Cause {
  actorId?: number | null;
  batch?: string;
}

export function summaryOf(event: EventSummary): EventSummary {
  return Object.fromEntries(SUMMARY_FIELDS.map((field) => [field, event[field]])) as EventSummary;
}

export function detailsOfEdit(
  before: StoredEvent,
  after: StoredEvent,
  { batch }: Cause,
): ChangeDetails | undefined {
  const isMoved =
    before.startsAt !== after.startsAt ||
    before.endsAt !== after.endsAt ||
    (before.location || null) !== (after.location || null);
  const isScheduledAgain = before.status === 'cancelled' && after.status === 'scheduled';
  return isMoved || isScheduledAgain || batch ? { isMoved, isScheduledAgain, batch } : undefined;
}
