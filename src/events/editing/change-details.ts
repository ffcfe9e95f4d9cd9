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

/** Marks all the changes that one action made, such as editing a series or importing a file. */
export interface Batch {
  /** A random id. For a clear-out, the id names the owner instead. */
  batch?: string;
  /** The title of the series, or the name of the imported calendar or file. */
  batchName?: string;
  batchKind?: 'import' | 'newSeries';
  /** An admin is deleting all of one owner's events. This batch spans many transactions. */
  isClearOut?: boolean;
}

/** The `details` of a change in the log. */
export interface ChangeDetails extends Batch {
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
  /** The member's new role, with `member.updated`. */
  role?: 'owner' | 'organiser' | 'member';
  /** The event as it was. It is set when the event was deleted, or a seat was given up. */
  event?: EventSummary;
  /** The members and the owner that a deleted event had. */
  attendees?: Attendee[];
  ownerId?: number | null;
}

/** Who makes a change, and as part of what. */
export interface Cause extends Batch {
  actorId?: number | null;
  /** The edit only corrects how the event was stored, so its members are not told. */
  isCorrection?: boolean;
}

export function batchOf({ batch, batchName, batchKind, isClearOut }: Batch): Batch {
  return { batch, batchName, batchKind, isClearOut };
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
  cause: Cause,
): ChangeDetails | undefined {
  if (cause.isCorrection) return { ...batchOf(cause), isCorrection: true };
  const differs = (field: 'title' | 'location' | 'url'): boolean =>
    (before[field] || null) !== (after[field] || null);
  const isMoved = before.startsAt !== after.startsAt || before.endsAt !== after.endsAt || differs('location');
  const isScheduledAgain = before.status === 'cancelled' && after.status === 'scheduled';
  const details = { isMoved, isScheduledAgain, ...batchOf(cause) };
  if (isMoved || differs('title') || differs('url'))
    return { ...details, before: factsOf(before), after: factsOf(after) };
  return isScheduledAgain || cause.batch ? details : undefined;
}
