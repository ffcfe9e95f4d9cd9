import { setImmediate as nextTurn } from 'node:timers/promises';
import { chunks } from '../../common/collections';
import { likenessOf } from '../../events/finding/lookup-columns';
import { dayOf, type Start } from './event-start';
import { type Importer, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import type { Lookup, OriginsRepository } from './origins.repository';
import type { RowIdentity } from './row-identity';

const PER_STATEMENT = 1000;
const EVENTS_PER_PAGE = 5000;
/** Events that other people have imported are needed only for a warning, so not all are kept. */
const MAX_FOREIGN = 1000;

/** Fetches the stored events that the rows of one call might match. It looks each value up only once. */
export class CandidateFinder {
  private readonly found: Map<number, KnownEvent>;
  private foreign = 0;

  constructor(
    private readonly origins: OriginsRepository,
    private readonly importer: Importer,
    remembered: KnownEvent[],
  ) {
    this.found = new Map(remembered.map((event) => [event.id, event]));
  }

  async findFor(rows: RowIdentity[], series: { uid: string }[]): Promise<KnownEvent[]> {
    await this.fetch('uid', [...rows, ...series], ({ uid }) => (uid ? [uid] : []));
    await this.fetch('ownUid', rows, ({ ownUid }) => (ownUid ? [ownUid] : []));
    // A source remembers its own events, and adopts others only by UID.
    if (!this.importer.source) {
      const { inDoubt, hasRetitled } = await this.compareByUid(rows);
      await this.fetchAlike(inDoubt);
      await this.fetchMoved(inDoubt, hasRetitled);
    }
    return [...this.found.values()];
  }

  /** A row is in doubt unless its UID has found an event with the same title and date. */
  private async compareByUid(rows: RowIdentity[]): Promise<{ inDoubt: RowIdentity[]; hasRetitled: boolean }> {
    const byUid = new Map<string | undefined, KnownEvent>();
    const ownUids = new Set<string | undefined>();
    for (const chunk of chunks([...this.found.values()], 10 * PER_STATEMENT)) {
      for (const event of chunk) {
        if (this.importer.mayChange(event)) ownUids.add(event.uid);
        if (mayMatchByOrigin(this.importer, event) && !event.origin?.occurrence)
          byUid.set(event.origin?.uidDigest, event);
      }
      await nextTurn();
    }
    const inDoubt = rows.filter(({ uid, ownUid, occurrence, isTwin, title, date }) => {
      if (!uid || occurrence || isTwin) return true;
      const event = byUid.get(uid);
      return !ownUids.has(ownUid) && !(event && event.title === title && event.date === date);
    });
    const hasRetitled = inDoubt.some(({ uid, title }) => byUid.has(uid) && byUid.get(uid)?.title !== title);
    return { inDoubt, hasRetitled };
  }

  private async fetchAlike(rows: RowIdentity[]): Promise<void> {
    await this.fetch('titleAndDay', rows, ({ uid, titles, start }) =>
      uid ? titles.flatMap((title) => likenesses(title, '', start)) : [],
    );
    await this.fetch('likeness', rows, (row) =>
      [row, ...row.formerReadings].flatMap(({ title, location, start }) =>
        likenesses(title, location, start),
      ),
    );
  }

  /** Finds events with another UID and another day: by their URL, or by their title if UIDs may have been reused. */
  private async fetchMoved(inDoubt: RowIdentity[], mayBeRenumbered: boolean): Promise<void> {
    const rows = inDoubt.filter(({ uid, url }) => uid && (url ?? mayBeRenumbered));
    if (rows.length === 0) return;
    const urls = new Set(rows.map(({ url }) => url));
    const titles = new Set(mayBeRenumbered ? rows.flatMap((row) => row.titles) : []);
    const calendars = [...new Set(rows.map(({ calendar }) => calendar))];
    for (let afterId: number | undefined = 0; afterId !== undefined;) {
      const page = await this.origins.pageOfCalendars(calendars, afterId, EVENTS_PER_PAGE);
      const hits = page.filter(({ title, url }) => titles.has(title) || (url && urls.has(url)));
      await this.load(
        'calendar',
        hits.map(({ id }) => id),
      );
      for (const { id, url } of hits) Object.assign(this.found.get(id) ?? {}, { url });
      afterId = page[EVENTS_PER_PAGE - 1]?.id;
    }
  }

  private async fetch<Item>(
    lookup: Lookup,
    items: Item[],
    valuesOf: (item: Item) => (string | number)[],
  ): Promise<void> {
    const asked = new Set<string | number>();
    for (const chunk of chunks(items, PER_STATEMENT)) {
      const values = chunk.flatMap(valuesOf).filter((value) => !asked.has(value) && asked.add(value));
      if (values.length > 0) await this.load(lookup, await this.origins.findIds(lookup, values));
      await nextTurn();
    }
  }

  /** Keeps the events that the importer may match by this look-up. */
  private async load(lookup: Lookup | 'calendar', ids: number[]): Promise<void> {
    const isByOrigin = lookup !== 'ownUid' && lookup !== 'likeness';
    const missing = ids.filter((id) => !this.found.has(id));
    for (const chunk of chunks(missing, PER_STATEMENT)) {
      const events = await this.origins.findKnown(chunk);
      await this.importer.meet?.(events);
      for (const event of events) {
        const mayMatch = isByOrigin ? mayMatchByOrigin(this.importer, event) : this.importer.mayChange(event);
        if (mayMatch || (lookup === 'uid' && this.foreign++ < MAX_FOREIGN)) this.found.set(event.id, event);
      }
    }
  }
}

/** The same instant may have been written with another offset, and so on the day before or after. */
function likenesses(title: string | undefined, location: string | undefined, start?: Start): number[] {
  if (title === undefined || !start) return [];
  const day = dayOf(start);
  return (start.instant === undefined ? [day] : [day - 1, day, day + 1]).map((near) =>
    likenessOf(title, location, near),
  );
}
