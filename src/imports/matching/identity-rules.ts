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

/** A row is an event if they have a key in common. The row's keys are tried in their order. */
export interface IdentityRule {
  ofRow(row: RowIdentity, circumstances: Circumstances): string[];
  ofEvent(event: KnownEvent, circumstances: Circumstances): string[];
  /** Another row may be the same event. They are then merged. */
  isShared?: boolean;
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

const nameOfRow = ({ uid, occurrence }: RowIdentity): string | undefined => uid && uid + occurrence;
const calendarsOfRow = ({ calendar }: RowIdentity): string[] => [calendar, ANY];
const startOfRow = ({ start }: RowIdentity): string[] => (start ? keysOfGivenStart(start) : []);

const uidOfEvent = (event: KnownEvent, { importer }: Circumstances): string | undefined =>
  mayMatchByOrigin(importer, event) ? event.origin?.uidDigest : undefined;
const nameOfEvent = (event: KnownEvent, circumstances: Circumstances): string | undefined =>
  uidOfEvent(event, circumstances)?.concat(event.origin?.occurrence ?? '');
const calendarOfEvent = ({ origin }: KnownEvent): string => origin?.calendar ?? ANY;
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
  ownUid: {
    ofRow: ({ ownUid }) => keys(ownUid),
    ofEvent: (event, { importer }) => (importer.mayChange(event) ? keys(event.uid) : []),
    isShared: true,
  },
  uidAndStart: {
    ofRow: (row) => keys(nameOfRow(row), calendarsOfRow(row), startOfRow(row)),
    ofEvent: (event, all) =>
      keys(nameOfEvent(event, all), calendarOfEvent(event), keysOfStoredStart(event.start)),
  },
  uidAndTitle: {
    ofRow: (row) => keys(nameOfRow(row), calendarsOfRow(row), row.title),
    ofEvent: (event, all) => keys(nameOfEvent(event, all), calendarOfEvent(event), event.title),
    needsUniqueKey: true,
  },
  uid: {
    ofRow: (row) => keys(nameOfRow(row), calendarsOfRow(row)),
    ofEvent: (event, all) => keys(nameOfEvent(event, all), calendarOfEvent(event)),
    needsUniqueKey: true,
  },
  uidOfAnotherCalendar: {
    // A cancellation may have nothing but its UID.
    ofRow: (row) =>
      keys(nameOfRow(row), [...startOfRow(row), ...(row.isTwin ? [] : [`title ${row.title ?? ''}`])]),
    ofEvent: (event, all) =>
      keys(nameOfEvent(event, all), [
        ...keysOfStoredStart(event.start),
        ...(all.isOwnCalendar(event) ? [] : [`title ${event.title}`, 'title ']),
      ]),
  },
  dayOfSeries: {
    ofRow: ({ uid, occurrence, start, calendar, title }, { series }) =>
      keys(
        uid,
        uid && dayInSeries(occurrence, start, series.get(uid)),
        occurrence ? ['date', 'single'] : 'date',
        [calendar, ANY, `title ${title}`],
      ),
    ofEvent(event, all) {
      const [uid, occurrence = ''] = [uidOfEvent(event, all), event.origin?.occurrence];
      const day = uid && dayInSeries(occurrence, event.start, all.series.get(uid));
      return keys(uid, day, occurrence ? 'date' : 'single', [calendarOfEvent(event), `title ${event.title}`]);
    },
  },
  newUid: {
    ofRow: (row, { importer }) =>
      row.uid && !row.isLegacy
        ? keys([`at ${row.location}`, ''], importer.source ?? calendarsOfRow(row), row.title, startOfRow(row))
        : [],
    ofEvent: (event, all) =>
      uidOfEvent(event, all) && !all.isSpokenFor(event)
        ? keys(
            [`at ${placeOfEvent(event)}`, ''],
            calendarOfEvent(event),
            event.title,
            keysOfStoredStart(event.start),
          )
        : [],
  },
  noUid: {
    ofRow: (row) => (row.uid ? [] : keys(row.title, row.location, startOfRow(row))),
    ofEvent: (event, { importer }) =>
      importer.mayChange(event) ? keys(event.title, placeOfEvent(event), keysOfStoredStart(event.start)) : [],
    isShared: true,
  },
  asFormerlyRead: {
    ofRow: ({ formerly: old }) =>
      old && parseEventDate(old.date)
        ? keys(
            old.title,
            old.location ?? '',
            old.endDate ?? '',
            keysOfGivenStart(startOf(old.date, old.timeZone)),
          )
        : [],
    ofEvent: (event, all) =>
      all.importer.mayChange(event) && !all.isSpokenFor(event)
        ? keys(event.title, placeOfEvent(event), event.endDate ?? '', keysOfStoredStart(event.start))
        : [],
  },
};
