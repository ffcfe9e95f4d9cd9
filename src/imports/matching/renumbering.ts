import { isComing, timeOf } from './event-start';
import type { KnownEvent } from './known-event';
import { createPacer } from './pacer';
import type { RowIdentity } from './row-identity';
import { type Circumstances, combine, HELD_CALENDAR, IMPORTED_TITLE, START } from './traits';

const CONTENT = [IMPORTED_TITLE, HELD_CALENDAR, START];

/**
 * Whether a calendar has renumbered its entries. Pass the rows and events that did not match as unchanged. The sign of
 * renumbering is a row with the title and start of an event that has another UID, where one of the two UIDs has changed
 * its meaning. A new UID alone is no such sign, and neither is a coming event that has only moved.
 */
export async function isRenumbered(
  rows: RowIdentity[],
  events: KnownEvent[],
  call: Circumstances,
): Promise<boolean> {
  const pace = createPacer();
  // Only a UID that is both stored and listed can have changed its meaning. Skipping the others saves much memory.
  const reused = await commonUids(rows, events);
  if (reused.size === 0) return false;
  const [listed, stored] = [new Meanings(), new Meanings()];
  const byContent = new Map<string, KnownEvent>();
  for (const event of events) {
    if (!event.origin?.uidDigest || !(event.origin.calendar === null || call.isOwnCalendar(event))) continue;
    // An event that is over does not move, so its title does not explain a row with another start.
    if (reused.has(event.origin.uidDigest))
      stored.add(event.origin.uidDigest, isComing(event.start) ? [event.title] : [], timeOf(event.start));
    for (const key of combine(CONTENT.map((trait) => trait.ofEvent(event, call)))) byContent.set(key, event);
    await pace();
  }
  if (byContent.size === 0) return false;
  for (const { uid, titles } of rows) {
    if (uid && reused.has(uid) && titles.length > 0) listed.add(uid, titles);
    await pace();
  }
  for (const row of rows) {
    const keys = combine(CONTENT.map((trait) => trait.ofRow(row, call)));
    const event = keys.map((key) => byContent.get(key)).find(Boolean);
    const formerUid = event?.origin?.uidDigest;
    if (event && formerUid && row.uid && row.start && formerUid !== row.uid) {
      if (listed.contradict(formerUid, [event.title])) return true;
      if (stored.contradict(row.uid, row.titles, timeOf(row.start))) return true;
    }
    await pace();
  }
  return false;
}

async function commonUids(rows: RowIdentity[], events: KnownEvent[]): Promise<Set<string>> {
  const pace = createPacer();
  const [stored, common] = [new Set<string | undefined>(), new Set<string>()];
  for (const { origin } of events) {
    stored.add(origin?.uidDigest);
    await pace();
  }
  for (const { uid } of rows) {
    if (uid && stored.has(uid)) common.add(uid);
    await pace();
  }
  return common;
}

/** The titles and starts that each UID stands for. */
class Meanings {
  private readonly known = new Set<string>();

  add(uid: string, titles: string[], start?: number): void {
    this.known.add(uid);
    for (const meaning of meaningsOf(uid, titles, start)) this.known.add(meaning);
  }

  /** Whether the UID is known, but with none of these titles and not with this start. */
  contradict(uid: string, titles: string[], start?: number): boolean {
    return this.known.has(uid) && !meaningsOf(uid, titles, start).some((meaning) => this.known.has(meaning));
  }
}

function meaningsOf(uid: string, titles: string[], start?: number): string[] {
  const byTitle = titles.map((title) => `${uid} is ${title}`);
  return start === undefined ? byTitle : [...byTitle, `${uid} at ${start}`];
}
