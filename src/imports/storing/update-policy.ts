import type { EntityManager } from 'typeorm';
import type { EventChanges } from '../../events/editing/event-changes';
import type { StoredEvent } from '../../events/event.entity';
import type { CheckedRow } from '../checking/checked-row';
import type { ImportOrigin } from '../matching/import-origin.entity';
import type { Correctable } from './corrections';
import { changesFrom } from './row-changes';

/** A row, and the stored event that it matched. */
export interface Encounter {
  row: CheckedRow;
  event: StoredEvent;
  origin?: ImportOrigin;
  /** Whether the event is cancelled because an import said so. */
  isCancelledByImport: boolean;
  warn(message: string): void;
  /** Names the event in the report, with what has become of it. */
  mention(fate: string): void;
}

export interface StoredRow {
  row: CheckedRow;
  eventId: number;
}

/** How rows change the events that they matched. A file and a source have different policies. */
export interface UpdatePolicy {
  /** It may be called several times for one row, so it must have no side effects. */
  decide(encounter: Encounter): EventChanges | 'remove' | 'leave';
  /** For a policy that keeps its own record of the rows. With it, an event that was deleted is not created again. */
  memory?: {
    recall(eventId: number): Correctable | undefined;
    isCurrent(stored: StoredRow): boolean;
    record(tx: EntityManager, stored: StoredRow[]): Promise<void>;
    forget(tx: EntityManager, eventIds: number[]): Promise<void>;
  };
}

/** A file gives the fields that it has. It clears nothing, and deletes nothing. */
export const FILE_POLICY: UpdatePolicy = {
  decide(encounter) {
    const { row, origin } = encounter;
    if (row.isPrivate) {
      encounter.mention('is now marked private; it was not deleted');
      return 'leave';
    }
    if (origin && isOutdated(row, origin)) {
      encounter.warn('left out each entry of which a later revision (SEQUENCE) is stored');
      return 'leave';
    }
    return changesFromRow(encounter);
  },
};

/** Gives the event every field that the row has. */
export function changesFromRow(encounter: Encounter): EventChanges {
  const { row, event } = encounter;
  const fields = { ...row.fields, status: statusAfter(encounter) };
  // A link that was found in a text is a guess. It replaces an earlier guess, but not a `url` that someone chose.
  if (row.urlFrom === 'text' && hasChosenUrl(event)) delete fields.url;
  return changesFrom(fields, event, (message) => encounter.warn(message));
}

function hasChosenUrl({ url, description, location }: StoredEvent): boolean {
  return url !== null && !`${description} ${location}`.includes(url.replace(/^https:\/\//, ''));
}

/** An import undoes a cancellation only if an import made it, or if this service's own file says `scheduled`. */
export function statusAfter(encounter: Encounter): StoredEvent['status'] {
  const { row, event, isCancelledByImport } = encounter;
  if (row.status ?? (isCancelledByImport || event.status === 'scheduled')) return row.status ?? 'scheduled';
  encounter.mention('stays cancelled, as it was set here');
  return event.status;
}

/** This service's own feed is never outdated, because an old copy may be imported to bring its events back. */
function isOutdated({ uid, calendar, revision, isOwn }: CheckedRow, origin: ImportOrigin): boolean {
  const isSameEntry =
    (uid ?? origin.uidDigest) === origin.uidDigest && (calendar ?? origin.calendar) === origin.calendar;
  return !isOwn && isSameEntry && revision !== undefined && revision < (origin.revision ?? 0);
}
