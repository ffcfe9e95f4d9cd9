import { likenessOf } from '../../events/finding/lookup-columns';
import { parseEventDate } from '../../events/time/event-date';
import { offsetAt } from '../../events/time/time-zone';
import type { CheckedSeries } from '../checking/check-files';
import { dayOf, keysOfGivenStart, keysOfStoredStart, type Start, startOf } from './event-start';
import { type Importer, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import type { RowIdentity } from './row-identity';

/** What the rules of identity may ask about the call as a whole. */
export interface Circumstances {
  importer: Importer;
  /** The call's series, by their UIDs. */
  series: Map<string, CheckedSeries>;
  /** Whether a row has matched this event, or an unreadable row might have matched it. */
  isSpokenFor(event: KnownEvent): boolean;
  /** Whether the call has rows of the calendar that the event came from. */
  isOwnCalendar(event: KnownEvent): boolean;
  /** Whether the call has a row with the event's UID. */
  isListed(event: KnownEvent): boolean;
}

/** One value, or several values that are all accepted. Undefined matches nothing. */
export type Values = string | string[] | undefined;

/** Something that a row and a stored event can have in common. One shared value is enough. */
export interface Trait {
  ofRow(row: RowIdentity, call: Circumstances): Values;
  ofEvent(event: KnownEvent, call: Circumstances): Values;
}

/** Returns every way to take one value from each part. Earlier values come first. */
export function combine(parts: Values[]): string[] {
  let keys = [''];
  for (const part of parts) {
    if (part === undefined) return [];
    keys =
      typeof part === 'string'
        ? keys.map((key) => `${key}\0${part}`)
        : keys.flatMap((key) => part.map((value) => `${key}\0${value}`));
  }
  return keys;
}

/** An event that was stored without a calendar matches any calendar. */
const ANY_CALENDAR = '*';

const placeOf = ({ location }: KnownEvent): string => location?.trim() ?? '';

/** The `uid` that this service gave the event. */
export const OWN_UID: Trait = { ofRow: (row) => row.ownUid, ofEvent: (event) => event.uid };

/** The UID that another program gave the event. All dates of a series share it. */
export const UID: Trait = {
  ofRow: (row) => row.uid,
  ofEvent: (event, { importer }) => (mayMatchByOrigin(importer, event) ? event.origin?.uidDigest : undefined),
};

/** The date within a series. It is empty for a single event. */
export const OCCURRENCE: Trait = {
  ofRow: (row) => row.occurrence,
  ofEvent: (event) => event.origin?.occurrence,
};

export const CALENDAR: Trait = {
  ofRow: (row) => [row.calendar, ANY_CALENDAR],
  ofEvent: (event) => event.origin?.calendar ?? ANY_CALENDAR,
};

/**
 * The calendar, for rules that ignore the UID. A source adopts events only by UID, so here it must already hold the
 * event.
 */
export const HELD_CALENDAR: Trait = {
  ofRow: (row, call) =>
    row.uid && !row.isLegacy ? (call.importer.source ?? CALENDAR.ofRow(row, call)) : undefined,
  ofEvent: (event, call) =>
    mayMatchByOrigin(call.importer, event) ? CALENDAR.ofEvent(event, call) : undefined,
};

export const TITLE: Trait = { ofRow: (row) => row.titles, ofEvent: (event) => event.title };

/** The title that the calendar last gave the event, even if the event has been retitled here since. */
export const IMPORTED_TITLE: Trait = {
  ofRow: ({ titles, start }) => [
    ...titles,
    ...(start ? titles.map((title) => `\0${likenessOf(title, '', dayOf(start))}`) : []),
  ],
  ofEvent: ({ title, origin }) => [title, `\0${origin?.likeness}`],
};

export const START: Trait = {
  ofRow: ({ start }) => start && keysOfGivenStart(start),
  ofEvent: ({ start }) => keysOfStoredStart(start),
};

export const PLACE: Trait = { ofRow: (row) => row.location, ofEvent: placeOf };

/** Fits any place, but an event at the row's own place is tried first. */
export const PLACE_IF_POSSIBLE: Trait = {
  ofRow: (row) => [`in ${row.location}`, ''],
  ofEvent: (event) => [`in ${placeOf(event)}`, ''],
};

export const ENTRY_URL: Trait = { ofRow: (row) => row.url, ofEvent: (event) => event.url ?? undefined };

/** Files with no name count as one calendar, but may be unrelated downloads that all link to one home page. */
export const TITLE_IF_UNNAMED: Trait = {
  ofRow: (row) => (row.hasNamedCalendar ? '' : row.titles),
  ofEvent: (event) => ['', event.title],
};

/**
 * Matches by start or by title. The title is not used if other rows with the same UID, or rows of the event's own
 * calendar, could have the same title.
 */
export const START_OR_TITLE: Trait = {
  // A cancellation may have nothing but its UID, and then fits any title.
  ofRow: ({ start, isTwin, titles }) => [
    ...(start ? keysOfGivenStart(start) : []),
    ...(isTwin ? [] : (titles.length > 0 ? titles : ['']).map((title) => `title ${title}`)),
  ],
  ofEvent: (event, call) => [
    ...keysOfStoredStart(event.start),
    ...(call.isOwnCalendar(event) ? [] : [`title ${event.title}`, 'title ']),
  ],
};

export const CALENDAR_OR_TITLE: Trait = {
  ofRow: (row) => [row.calendar, ANY_CALENDAR, ...row.titles.map((title) => `title ${title}`)],
  ofEvent: (event) => [event.origin?.calendar ?? ANY_CALENDAR, `title ${event.title}`],
};

/** The day for which a series plans a date. At least one of the row and the event must be such a date. */
export const DAY_IN_SERIES: Trait = {
  ofRow: ({ uid = '', occurrence, start }, { series }) =>
    combine([plannedDay(occurrence, start, series.get(uid)), occurrence ? ['date', 'single'] : 'date']),
  ofEvent: ({ origin, start }, { series }) =>
    combine([
      plannedDay(origin?.occurrence ?? '', start, series.get(origin?.uidDigest ?? '')),
      origin?.occurrence ? 'date' : 'single',
    ]),
};

/** Days begin at midnight in the series' own zone. */
function plannedDay(
  occurrence: string,
  start: Start | undefined,
  series?: CheckedSeries,
): string | undefined {
  const planned = occurrence && parseEventDate(occurrence) ? startOf(occurrence) : start;
  if (!planned || planned.instant === undefined) return planned && String(dayOf(planned));
  const offset = series?.zone ? offsetAt(planned.instant, series.zone) : (series?.offsetMs ?? 0);
  return String(dayOf({ clock: planned.instant + offset }));
}

const ANY_END = '*';

/** The title, place, start and end that the former reading of the row would have stored. */
export const FORMER_READING: Trait = {
  ofRow: ({ formerReadings }) =>
    formerReadings.flatMap(({ title, location, start, endDate = ANY_END }) =>
      combine([title, location, endDate ?? '', keysOfGivenStart(start)]),
    ),
  ofEvent: (event) =>
    combine([event.title, placeOf(event), [event.endDate ?? '', ANY_END], keysOfStoredStart(event.start)]),
};

export const FORMER_TITLE: Trait = {
  ofRow: ({ formerReadings }) => [...new Set(formerReadings.map(({ title }) => title))],
  ofEvent: (event) => event.title,
};

/** Only the title as it is read today. */
export const PRESENT_TITLE: Trait = { ofRow: (row) => row.title, ofEvent: (event) => event.title };
