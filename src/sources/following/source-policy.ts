import { foldCase } from '../../common/text';
import { effectiveChanges, type EventChanges } from '../../events/editing/event-changes';
import type { StoredEvent } from '../../events/event.entity';
import { endProblem, parseEventDate } from '../../events/time/event-date';
import { isComing, startOf } from '../../imports/matching/event-start';
import { correctionsOf } from '../../imports/storing/corrections';
import { withinTagLimit } from '../../imports/storing/row-changes';
import {
  changesFromRow,
  type Encounter,
  statusAfter,
  type UpdatePolicy,
} from '../../imports/storing/update-policy';
import { type Snapshot, snapshotOf } from './snapshot';

/** The calendar's name in a report. Its address cannot be used, because the address is a secret. */
export const SOURCE_FILE = 'calendar';

/** A source changes only the fields that differ from its last snapshot, `remembered`. Edits to other fields stay. */
export function decideForSource(
  encounter: Encounter,
  remembered?: Snapshot,
): ReturnType<UpdatePolicy['decide']> {
  const { row, event, origin } = encounter;
  const warn = (message: string): void => encounter.warn(message);
  // A source must not take over a person's event. This service's UIDs are public, so any calendar could list one. The
  // check uses the event's origin and not its owner, because the owner may have been erased.
  if (!remembered && (!origin?.uidDigest || origin.importerRole === 'person')) {
    encounter.mention("is a person's own, and was left as it is");
    return 'leave';
  }
  if (row.isPrivate) {
    encounter.mention('is now marked private, and was deleted');
    return 'remove';
  }
  if (!remembered) return changesFromRow(encounter);

  // Correcting a former misreading must not count as a change in the calendar.
  const before = { ...remembered, ...correctionsOf(row, remembered) } as Snapshot;
  const now = snapshotOf(row, before);
  if (now.status === 'gone' && !isComing(startOf(event.date, event.timeZone))) return 'leave';
  const changes = timingChanges(before, now, event);
  if (now.title !== before.title) changes.title = now.title;
  if (now.location !== before.location) changes.location = now.location;
  if (now.url !== before.url) changes.url = now.url;
  if (now.description !== before.description) changes.description = row.fields.description ?? '';
  if ((now.status === 'scheduled') !== (before.status === 'scheduled'))
    changes.status = statusAfter(encounter);
  const [had, has] = [before, now].map(({ tags }) => new Set(tags.map(foldCase))) as [
    Set<string>,
    Set<string>,
  ];
  const kept = event.tags.filter((name) => has.has(foldCase(name)) || !had.has(foldCase(name)));
  changes.tags = withinTagLimit([...kept, ...now.tags.filter((name) => !had.has(foldCase(name)))], warn);
  return effectiveChanges(event, changes);
}

/** If the source's change and an edit made here would put the end before the start, the source sets both. */
function timingChanges(before: Snapshot, now: Snapshot, event: StoredEvent): EventChanges {
  const { date, endDate, timeZone } = now;
  const changes: EventChanges = {};
  if (date !== before.date) changes.date = date;
  if (endDate !== before.endDate) changes.endDate = endDate;
  if (timeZone !== before.timeZone) changes.timeZone = timeZone;
  const mixed = { ...event, ...changes };
  const [start, end] = [parseEventDate(mixed.date), parseEventDate(mixed.endDate ?? '')];
  return start && end && endProblem(start, end, mixed.timeZone) ? { date, endDate, timeZone } : changes;
}
