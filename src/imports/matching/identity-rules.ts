import { parseEventDate } from '../../events/time/event-date';
import { offsetAt } from '../../events/time/time-zone';
import type { CheckedSeries } from '../checking/check-files';

import { dayOf, keysOfGivenStart, keysOfStoredStart, type Start, startOf } from './event-start';
import { type Importer, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import type { RowIdentity } from './row-identity';

export interface Circumstances {
  importer: Importer;
  /** By their UIDs. */
  series: Map<string, CheckedSeries>;
  /** Whether a row has been found to be this event, or may be but could not be read. */
  isSpokenFor(event: KnownEvent): boolean;
  /** Whether the call has rows of the calendar that the event came from. */
  isOwnCalendar(event: KnownEvent): boolean;
}

/** A row is an event if they are in the same group, and have a key in common. The row's keys are tried in order. */
export interface IdentityRule {
  within: Grouping;
  ofRow(row: RowIdentity, circumstances: Circumstances): string[];
  ofEvent(event: KnownEvent, circumstances: Circumstances): string[];
  /** Another row may be the same event. They are then merged. */
  isShared?: boolean;
  /** But not rows that both have this, and differ in it. */
  toldApartBy?(row: RowIdentity): number | undefined;
  /** It holds only for a key that no other row has, and no other event of the calendar. */
  needsUniqueKey?: boolean;
}

/** What version 1.0 imported fits any calendar. */
const ANY = '*';

/** Every way to take one from each list. */
function keys(...parts: (string | string[] | undefined)[]): string[] {
  let joined = [''];
  for (const part of parts) {
    if (part === undefined) return [];
    joined =
      typeof part === 'string'
        ? joined.map((key) => `${key}\0${part}`)
        : joined.flatMap((key) => part.map((one) => `${key}\0${one}`));
  }
  return joined;
}

/** What a row and an event must share. With none, the rule does not apply to them. */
export interface Grouping {
  ofRow(row: RowIdentity): string | undefined;
  ofEvent(event: KnownEvent, importer: Importer): string | undefined;
}

const OWN_UID: Grouping = {
  ofRow: ({ ownUid }) => ownUid,
  ofEvent: (event, importer) => (importer.mayChange(event) ? event.uid : undefined),
};
const UID: Grouping = {
  ofRow: ({ uid }) => uid,
  ofEvent: (event, importer) => (mayMatchByOrigin(importer, event) ? event.origin?.uidDigest : undefined),
};
const TITLE: Grouping = {
  ofRow: ({ title }) => title,
  ofEvent: (event, importer) => (importer.mayChange(event) ? event.title : undefined),
};

const calendarsOfRow = ({ calendar }: RowIdentity): string[] => [calendar, ANY];
const startOfRow = ({ start }: RowIdentity): string[] => (start ? keysOfGivenStart(start) : []);

const occurrenceOfEvent = ({ origin }: KnownEvent): string => origin?.occurrence ?? '';
const calendarOfEvent = ({ origin }: KnownEvent): string => origin?.calendar ?? ANY;
const startOfEvent = ({ start }: KnownEvent): string[] => keysOfStoredStart(start);
const placeOfEvent = ({ location }: KnownEvent): string => location?.trim() ?? '';

/** The day, where the series is at home, for which a date of it stands. */
function dayInSeries(
  occurrence: string,
  start: Start | undefined,
  series?: CheckedSeries,
): string | undefined {
  const planned = occurrence && parseEventDate(occurrence) ? startOf(occurrence) : start;
  if (!planned || planned.instant === undefined) return planned && String(dayOf(planned));
  const offset = series?.zone ? offsetAt(planned.instant, series.zone) : (series?.offsetMs ?? 0);
  return String(dayOf({ clock: planned.instant + offset }));
}

/** Which stored event a row is. The first rule that finds one holds. docs/files.md has them as a table. */
export const IDENTITY_RULES: Record<string, IdentityRule> = {
  ownUid: { within: OWN_UID, ofRow: () => [''], ofEvent: () => [''], isShared: true },
  uidAndStart: {
    within: UID,
    ofRow: (row) => keys(row.occurrence, calendarsOfRow(row), startOfRow(row)),
    ofEvent: (event) => keys(occurrenceOfEvent(event), calendarOfEvent(event), startOfEvent(event)),
  },
  uidAndTitle: {
    within: UID,
    ofRow: (row) => keys(row.occurrence, calendarsOfRow(row), row.title),
    ofEvent: (event) => keys(occurrenceOfEvent(event), calendarOfEvent(event), event.title),
    needsUniqueKey: true,
  },
  uid: {
    within: UID,
    ofRow: (row) => keys(row.occurrence, calendarsOfRow(row)),
    ofEvent: (event) => keys(occurrenceOfEvent(event), calendarOfEvent(event)),
    needsUniqueKey: true,
  },
  uidOfAnotherCalendar: {
    within: UID,
    // A cancellation may have nothing but its UID.
    ofRow: (row) =>
      keys(row.occurrence, [...startOfRow(row), ...(row.isTwin ? [] : [`title ${row.title ?? ''}`])]),
    ofEvent: (event, all) =>
      keys(occurrenceOfEvent(event), [
        ...startOfEvent(event),
        ...(all.isOwnCalendar(event) ? [] : [`title ${event.title}`, 'title ']),
      ]),
  },
  dayOfSeries: {
    within: UID,
    ofRow({ uid = '', occurrence, start, calendar, title }, { series }) {
      const day = dayInSeries(occurrence, start, series.get(uid));
      return keys(day, occurrence ? ['date', 'single'] : 'date', [calendar, ANY, `title ${title}`]);
    },
    ofEvent(event, { series }) {
      const occurrence = occurrenceOfEvent(event);
      const day = dayInSeries(occurrence, event.start, series.get(event.origin?.uidDigest ?? ''));
      return keys(day, occurrence ? 'date' : 'single', [calendarOfEvent(event), `title ${event.title}`]);
    },
  },
  newUid: {
    within: TITLE,
    // Of several, the one at the same place comes first.
    ofRow: (row, { importer }) =>
      row.uid && !row.isLegacy
        ? keys([`in ${row.location}`, ''], importer.source ?? calendarsOfRow(row), startOfRow(row))
        : [],
    ofEvent: (event, all) =>
      mayMatchByOrigin(all.importer, event) && !all.isSpokenFor(event)
        ? keys([`in ${placeOfEvent(event)}`, ''], calendarOfEvent(event), startOfEvent(event))
        : [],
  },
  noUid: {
    within: TITLE,
    ofRow: (row) => (row.uid ? [] : keys(row.location, startOfRow(row))),
    ofEvent: (event, all) => (all.isSpokenFor(event) ? [] : keys(placeOfEvent(event), startOfEvent(event))),
    isShared: true,
    // An event that floats fits 18:00 in any zone.
    toldApartBy: ({ start }) => start?.instant,
  },
  asFormerlyRead: {
    within: { ...TITLE, ofRow: ({ formerly }) => formerly?.title },
    ofRow: ({ formerly: old }) =>
      old && parseEventDate(old.date)
        ? keys(old.location ?? '', old.endDate ?? '', keysOfGivenStart(startOf(old.date, old.timeZone)))
        : [],
    ofEvent: (event, all) =>
      all.isSpokenFor(event) ? [] : keys(placeOfEvent(event), event.endDate ?? '', startOfEvent(event)),
  },
};
