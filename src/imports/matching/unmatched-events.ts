import { calendarOf, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import type { Matching } from './matching';
import { createPacer } from './pacer';

/** A stored event that a warning is about, and the file that speaks of it. */
export interface Mention {
  file: string;
  event: KnownEvent;
  /** The revision of the series that no longer has the event. */
  revision?: number;
}

/** Returns the stored dates that a series of the call no longer has. */
export async function leftOfSeries(matching: Matching, events: KnownEvent[]): Promise<Mention[]> {
  const { importer, rows, series } = matching;
  const seriesUids = new Set(
    events.filter(({ origin }) => origin?.occurrence).map(({ origin }) => origin?.uidDigest),
  );
  const singles = new Map(
    rows.filter(({ uid, occurrence }) => !occurrence && seriesUids.has(uid)).map((row) => [row.uid, row]),
  );
  const pace = createPacer();
  const left: Mention[] = [];
  for (const event of events) {
    await pace();
    if (!event.origin || matching.isSpokenFor(event) || !mayMatchByOrigin(importer, event)) continue;
    const { uidDigest, occurrence, calendar } = event.origin;
    // The UID may still be a series, or may have become a single event.
    const [note, single] = [series.get(uidDigest), occurrence ? singles.get(uidDigest) : undefined];
    const file = note?.file ?? single?.file;
    const isOfCalendar =
      calendar === null || calendar === (note ? calendarOf(note, importer) : single?.calendar);
    if (file && isOfCalendar && !isBeyondCut(matching, event))
      left.push({ file, event, revision: note?.revision });
  }
  return left;
}

/** Whether the event is a date of a series that was cut, and lies outside the part that was read. */
export function isBeyondCut({ series }: Matching, { origin }: KnownEvent): boolean {
  const note = origin?.occurrence ? series.get(origin.uidDigest) : undefined;
  return !!origin && !!note && (origin.occurrence < note.from || origin.occurrence > note.to);
}

/** Returns the events that someone else has imported with the UID of a row that found no event. */
export function passedOver({ importer, rows, matches }: Matching, events: KnownEvent[]): Mention[] {
  const foreign = events.filter((event) => event.origin && !mayMatchByOrigin(importer, event));
  if (foreign.length === 0) return [];
  const open = new Map(rows.filter((_row, index) => !matches.has(index)).map((row) => [row.uid, row]));
  return foreign.flatMap((event) => {
    const row = open.get(event.origin?.uidDigest);
    return row ? [{ file: row.file, event }] : [];
  });
}
