import type { StoredEvent } from '../../events/event.entity';
import { likenessOf } from '../../events/finding/lookup-columns';
import { parseEventDate } from '../../events/time/event-date';
import type { CheckedRow } from '../checking/checked-row';
import type { ImportOrigin } from '../matching/import-origin.entity';
import { calendarOf, type Importer, isSource } from '../matching/importer';

/**
 * Scheduling an event and cancelling it again takes two edits. After fewer edits, the import's cancellation still
 * stands.
 */
export function isCancelledByImport({ status, edits }: StoredEvent, origin?: ImportOrigin): boolean {
  return status === 'cancelled' && edits - (origin?.cancelledAtEdit ?? -Infinity) < 2;
}

/** The origin of an event that a row has created. Only an event that has a UID, or is cancelled, needs one. */
export function newOrigin(row: CheckedRow, eventId: number, importer: Importer): ImportOrigin | undefined {
  const cancelledAtEdit = row.status === 'cancelled' ? 0 : null;
  return row.uid || cancelledAtEdit !== null
    ? { ...originOf(row, eventId, importer), cancelledAtEdit }
    : undefined;
}

/** The origin that a stored event has after a row has matched it. Undefined if the stored origin is unchanged. */
export function nextOrigin(
  row: CheckedRow,
  event: StoredEvent,
  stored: ImportOrigin | undefined,
  importer: Importer,
  cancelledAtEdit: number | null,
): ImportOrigin | undefined {
  const given = originOf(row, event.id, importer);
  const isHeld = isSource(stored?.calendar) && !importer.source;
  const isByOwnUid = row.ownUid === event.uid && !importer.source;
  const isNamed = row.uid !== undefined && !isHeld && !isByOwnUid;
  const next = { ...(stored ?? { ...given, uidDigest: '' }), cancelledAtEdit };
  // A cancellation with no title or start says too little to replace the event's UID.
  if (isNamed && given.likeness !== null) {
    const { uidDigest, occurrence, calendar, likeness, revision } = given;
    Object.assign(next, { uidDigest, occurrence, calendar, likeness, revision });
  }
  if (importer.source) Object.assign(next, { calendar: importer.source, importerRole: 'admin' });
  if (!stored) return isNamed || cancelledAtEdit !== null ? next : undefined;
  return (Object.keys(next) as (keyof ImportOrigin)[]).some((key) => next[key] !== stored[key])
    ? next
    : undefined;
}

function originOf(row: CheckedRow, eventId: number, importer: Importer): ImportOrigin {
  const { title, date = '' } = row.fields;
  const start = parseEventDate(date);
  return {
    eventId,
    uidDigest: row.uid ?? '',
    occurrence: row.occurrence ?? '',
    calendar: calendarOf(row, importer),
    importerId: importer.personId,
    importerRole: importer.isAdmin ? 'admin' : 'person',
    likeness: title && start ? likenessOf(title, '', start.day) : null,
    revision: row.revision ?? null,
    cancelledAtEdit: null,
  };
}
