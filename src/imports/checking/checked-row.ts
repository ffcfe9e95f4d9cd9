import type { EventChanges } from '../../events/editing/event-changes';
import { distinctTagNames, MAX_TAGS } from '../../tags/tag-name';
import type { ImportRow } from '../reading/file-content';
import type { Misreading } from './misreading';

/** A row that has passed the rules, or several that name one event. */
export interface CheckedRow extends Pick<
  ImportRow,
  'revision' | 'status' | 'isPrivate' | 'isOwn' | 'urlFrom' | 'formerly' | 'legacyId'
> {
  /** The file and the line. */
  source: string;
  /** The row's position among all rows of the call. */
  order: number;
  /** Only the fields that the file has. A cancelled or private row may lack even a title and a date. */
  fields: EventChanges;
  /** The fields for which an import has no rule of its own. `OtherFieldsChecker` validates them. */
  unchecked?: Record<string, unknown>;
  /** A digest of the row's UID, because a UID has no limit to its length. */
  uid?: string;
  /** The row's UID in plain text, if it has the form of this service's own UIDs. */
  ownUid?: string;
  /** The date within a series. */
  occurrence?: string;
  /** A digest of the name of the row's calendar, if the calendar has a name. */
  calendar?: string;
  /** Another entry of its calendar has the same UID, and another start or title. */
  isTwin?: boolean;
  misread?: Misreading;
}

export function fileOf({ source }: { source: string }): string {
  return source.slice(0, source.lastIndexOf(':'));
}

export function lineOf({ source }: { source: string }): number {
  return Number(source.slice(source.lastIndexOf(':') + 1));
}

/** The row with the higher revision wins, or else the later row. The tags of both rows are kept. */
export function mergeRows(a: CheckedRow, b: CheckedRow): CheckedRow {
  const isInOrder = ((b.revision ?? 0) - (a.revision ?? 0) || b.order - a.order) > 0;
  const [earlier, later] = isInOrder ? [a, b] : [b, a];
  const { uid, ownUid, occurrence, calendar, isTwin } = earlier.uid === undefined ? later : earlier;
  const merged = { ...later, uid, ownUid, occurrence, calendar, isTwin };
  if (earlier.isPrivate) return merged;
  // One tag more than the limit is kept, so that the warning about too many tags is still given.
  const tags = distinctTagNames([...(earlier.fields.tags ?? []), ...(later.fields.tags ?? [])]).slice(
    0,
    MAX_TAGS + 1,
  );
  return {
    ...merged,
    fields: { ...earlier.fields, ...later.fields, tags },
    unchecked: (earlier.unchecked ?? later.unchecked) && { ...earlier.unchecked, ...later.unchecked },
  };
}
