import { present } from '../../common/collections';
import { effectiveChanges, type EventChanges } from '../../events/editing/event-changes';
import { formatClock, instantOf, parseEventDate } from '../../events/time/event-date';
import type { StoredEvent } from '../../events/event.entity';
import { asCalendarText } from '../../events/formats/calendar-text';
import { distinctTagNames } from '../../tags/tag-name';
import type { CheckedRow } from './checked-row';

type Zone = string | null | undefined;

/** Whether a file's date names the stored moment. A calendar has whole seconds only. */
export function namesSameMoment(storedText: string, storedZone: Zone, text: string, zone: Zone): boolean {
  if (storedText === text && storedZone === zone) return true;
  const [stored, given] = [present(parseEventDate(storedText)), present(parseEventDate(text))];
  const floats = stored.offsetMs === undefined && !storedZone;
  if (stored.isDay !== given.isDay || floats !== (given.offsetMs === undefined && !zone)) return false;
  const precision = given.fraction ? 1 : 1000;
  return (
    Math.floor(instantOf(stored, storedZone) / precision) === Math.floor(instantOf(given, zone) / precision)
  );
}

/** What a row really changes in the event that it names. Another spelling of the same thing changes nothing. */
export function changesFrom({ fields }: CheckedRow, event: StoredEvent): EventChanges {
  const changes: EventChanges = { ...fields, ...timingChanges(fields, event) };
  if (fields.tags) changes.tags = distinctTagNames([...event.tags, ...fields.tags]);
  for (const field of ['description', 'location', 'url'] as const) {
    const [stored, given] = [event[field], fields[field]];
    if (stored && given && asCalendarText(stored).trim() === given.replace(/\r\n?/g, '\n').trim())
      changes[field] = undefined;
  }
  return effectiveChanges(event, changes);
}

function timingChanges({ date, endDate, timeZone }: CheckedRow['fields'], event: StoredEvent): EventChanges {
  const zone = timeZone ?? event.timeZone;
  if (!namesSameMoment(event.date, event.timeZone, date, zone)) return {};
  const kept = { date: undefined, timeZone: undefined };
  if (endDate === undefined) return kept;
  // With no end, an event ends where it starts. An end that floats beside an instant is in UTC.
  const isSameEnd =
    (event.endDate !== null || endDate === null) &&
    namesSameMoment(event.endDate ?? event.date, event.timeZone ?? 'UTC', endDate ?? date, zone ?? 'UTC');
  if (isSameEnd) return { ...kept, endDate: undefined };
  // The stored zone stays, so a wall-clock end in the file's other zone has to become an instant.
  const end = endDate === null ? undefined : parseEventDate(endDate);
  const isMisread = end && !end.isDay && end.offsetMs === undefined && zone !== event.timeZone;
  return isMisread ? { ...kept, endDate: `${formatClock(instantOf(end, zone))}Z` } : kept;
}
