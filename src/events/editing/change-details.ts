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
  'statusNote',
  'edits',
] as const;

export type EventSummary = Pick<StoredEvent, (typeof SUMMARY_FIELDS)[number]>;

/** The fields whose changes members are told of. */
export type EventFacts = Pick<EventSummary, 'title' | 'date' | 'endDate' | 'timeZone' | 'location' | 'url'>;

/** The `details` of a change in the log. */
export interface ChangeDetails {
  /** Shared by all changes that one action made, such as editing a series or importing a file. */
  batch?: string;
  /** The time or the place has changed. */
  isMoved?: boolean;
  isScheduledAgain?: boolean;
  /** Both are set when the time, the place, the title or the link has changed. */
  before?: EventFacts;
  after?: EventFacts;
  isCorrection?: boolean;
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
  /** The edit only corrects how the event was stored, so its members are not told. */
  isCorrection?: boolean;
}

export function summaryOf(event: EventSummary): EventSummary {
  return Object.fromEntries(SUMMARY_FIELDS.map((field) => [field, event[field]])) as EventSummary;
}

function factsOf({ title, date, endDate, timeZone, location, url }: EventFacts): EventFacts {
  return { title, date, endDate, timeZone, location, url };
}

export function detailsOfEdit(
  before: StoredEvent,
  after: StoredEvent,
  { batch, isCorrection }: Cause,
): ChangeDetails | undefined {
  if (isCorrection) return { batch, isCorrection };
  const differs = (field: 'title' | 'location' | 'url'): boolean =>
    (before[field] || null) !== (after[field] || null);
  const isMoved = before.startsAt !== after.startsAt || before.endsAt !== after.endsAt || differs('location');
  const isScheduledAgain = before.status === 'cancelled' && after.status === 'scheduled';
  const details = { isMoved, isScheduledAgain, batch };
  if (isMoved || differs('title') || differs('url'))
    return { ...details, before: factsOf(before), after: factsOf(after) };
  return isScheduledAgain || batch ? details : undefined;
}
