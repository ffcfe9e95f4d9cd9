import { present } from '../../common/collections';
import { effectiveChanges, type EventChanges } from '../../events/editing/event-changes';
import { formatClock, instantOf, parseEventDate } from '../../events/time/event-date';
import type { StoredEvent } from '../../events/event.entity';
import { asCalendarText } from '../../events/formats/calendar-text';
import { distinctTagNames, MAX_TAGS } from '../../tags/tag-name';
import { cutTo, MAX_LENGTHS, TOO_MANY_TAGS, type Warn } from '../checking/mend-fields';

type Zone = string | null | undefined;

/** Whether a file's date names the stored moment. A calendar has whole seconds only. */
function namesSameMoment(storedText: string, storedZone: Zone, text: string, zone: Zone): boolean {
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
export function changesFrom(fields: EventChanges, event: StoredEvent, warn: Warn): EventChanges {
  const changes: EventChanges = { ...fields, ...timingChanges(fields, event) };
  changes.tags = fields.tags ? withinTagLimit([...event.tags, ...fields.tags], warn) : undefined;
  for (const field of ['title', 'description', 'location', 'url'] as const) {
    const [stored, given] = [event[field], fields[field]];
    if (stored && given && stored !== given && isSameText(stored, given, MAX_LENGTHS[field]))
      changes[field] = undefined;
  }
  const isOtherKind =
    changes.date && event.endDate && changes.date.includes('T') !== event.endDate.includes('T');
  if (isOtherKind && changes.endDate === undefined) {
    changes.endDate = null;
    warn('took the stored end off each event whose start has changed between a day and a time');
  }
  return effectiveChanges(event, changes);
}

export function withinTagLimit(names: string[], warn: Warn): string[] {
  const distinct = distinctTagNames(names);
  if (distinct.length > MAX_TAGS) warn(TOO_MANY_TAGS);
  return distinct.slice(0, MAX_TAGS);
}

/** Whether a file has the stored text, apart from what is lost when a text is exported and imported again. */
function isSameText(stored: string, given: string, maxLength: number): boolean {
  const carried = asCalendarText(stored).trim();
  return cutTo(maxLength, carried) === given.replace(/\r\n?/g, '\n').trim();
}

function timingChanges({ date, endDate, timeZone }: EventChanges, event: StoredEvent): EventChanges {
  if (date === undefined) return {};
  const zone = timeZone ?? event.timeZone;
  if (!namesSameMoment(event.date, event.timeZone, date, zone)) return {};
  const kept = { date: undefined, timeZone: undefined };
  if (endDate === undefined) return kept;
  // An event with no end ends at its start. If the start is an instant, an end with no zone is in UTC.
  const isSameEnd =
    (event.endDate !== null || endDate === null) &&
    namesSameMoment(event.endDate ?? event.date, event.timeZone ?? 'UTC', endDate ?? date, zone ?? 'UTC');
  if (isSameEnd) return { ...kept, endDate: undefined };
  // The stored zone stays, so a wall-clock end in the file's other zone has to become an instant.
  const end = endDate === null ? undefined : parseEventDate(endDate);
  const isMisread = end && !end.isDay && end.offsetMs === undefined && zone !== event.timeZone;
  return isMisread ? { ...kept, endDate: `${formatClock(instantOf(end, zone))}Z` } : kept;
}
