import { crc32 } from 'node:zlib';
import { present } from '../../common/collections';
import { foldCaseAndAccents } from '../../common/text';
import { DAY_MS, endOfDayOf, instantOf, lastInstantOf, parseEventDate } from '../time/event-date';
import type { CodingEvent } from '../event.entity';

// These values are stored. If you change how one is computed, add a migration that recomputes it.

/**
 * Events are grouped into classes by duration, and these are the longest durations of the classes. An event that
 * overlaps a range starts at most that long before the range, which bounds the index scan. The classes keep one long
 * event from widening the scan for all events.
 */
export const SPAN_LIMITS_MS = [1.1, 8, 64, 1024, Infinity].map((days) => Math.round(days * DAY_MS));

/** The fields from which the lookup columns follow. */
export const LOOKUP_SOURCES = ['title', 'description', 'location', 'date', 'endDate', 'timeZone'] as const;

type Source = Pick<CodingEvent, (typeof LOOKUP_SOURCES)[number]>;
type LookupColumns = Pick<
  CodingEvent,
  'startsAt' | 'endsAt' | 'dayEndsAt' | 'firstDay' | 'lastDay' | 'span' | 'searchText' | 'likeness'
>;

/**
 * Computes the columns that events are sorted and filtered by. Doing this in TypeScript gives the same results
 * on every database.
 */
export function lookupColumns({
  title,
  description,
  location,
  date,
  endDate,
  timeZone,
}: Source): LookupColumns {
  const start = present(parseEventDate(date));
  const end = endDate === null ? start : present(parseEventDate(endDate));
  const startsAt = instantOf(start, timeZone);
  const endsAt = Math.max(startsAt, lastInstantOf(end, timeZone));
  return {
    startsAt,
    endsAt,
    dayEndsAt: endDate === null && !start.isDay ? endOfDayOf(start, timeZone) : null,
    firstDay: start.day,
    lastDay: Math.max(start.day, end.day),
    span: SPAN_LIMITS_MS.findIndex((limit) => endsAt - startsAt <= limit),
    searchText: foldCaseAndAccents(`${title}\n${description}\n${location ?? ''}`),
    likeness: likenessOf(title, location, start.day),
  };
}

export function searchWords(text: string): string[] {
  return [...new Set(foldCaseAndAccents(text).split(/\s+/))].filter(Boolean);
}

/** Narrows the search for an event by title, place and day. Different events may share a value. */
export function likenessOf(title: string, location: string | null | undefined, day: number): number {
  return crc32(`${title}\n${location?.trim() ?? ''}\n${day}`) | 0;
}
