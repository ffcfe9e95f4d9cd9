import { setImmediate as nextTurn } from 'node:timers/promises';
import { chunks } from '../../common/collections';
import { likenessOf } from '../../events/finding/lookup-columns';
import { parseEventDate } from '../../events/time/event-date';
import { dayOf, type Start, startOf } from './event-start';
import { type Importer, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import type { Lookup, OriginsRepository } from './origins.repository';
import type { RowIdentity } from './row-identity';

const PER_STATEMENT = 1000;
/** Other people's copies are of use for a warning only. */
const MAX_FOREIGN = 1000;

/** Fetches the stored events that the rows of one call might be. It asks for each value once. */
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
    if (!this.importer.source) await this.fetchAlike(await this.unnamedAmong(rows));
    return [...this.found.values()];
  }

  /** The rows that a UID may not find. */
  private async unnamedAmong(rows: RowIdentity[]): Promise<RowIdentity[]> {
    const names = new Set<string | undefined>();
    for (const chunk of chunks([...this.found.values()], 10 * PER_STATEMENT)) {
      for (const event of chunk) {
        if (this.importer.mayChange(event)) names.add(event.uid);
        if (mayMatchByOrigin(this.importer, event) && !event.origin?.occurrence)
          names.add(event.origin?.uidDigest);
      }
      await nextTurn();
    }
    return rows.filter(
      ({ uid, ownUid = '', occurrence, isTwin }) =>
        !uid || occurrence || isTwin || !(names.has(uid) || names.has(ownUid)),
    );
  }

  private async fetchAlike(rows: RowIdentity[]): Promise<void> {
    await this.fetch('titleAndDay', rows, (row) => (row.uid ? likenesses(row.title, '', row.start) : []));
    await this.fetch('likeness', rows, ({ title, location, start, formerly: old }) => [
      ...likenesses(title, location, start),
      ...(old && parseEventDate(old.date)
        ? likenesses(old.title, old.location, startOf(old.date, old.timeZone))
        : []),
    ]);
  }

  private async fetch<Item>(
    lookup: Lookup,
    items: Item[],
    valuesOf: (item: Item) => (string | number)[],
  ): Promise<void> {
    const asked = new Set<string | number>();
    for (const chunk of chunks(items, PER_STATEMENT)) {
      const values = chunk.flatMap(valuesOf).filter((value) => !asked.has(value) && asked.add(value));
      const ids = values.length > 0 ? await this.origins.findIds(lookup, values) : [];
      for (const some of chunks(
        ids.filter((id) => !this.found.has(id)),
        PER_STATEMENT,
      ))
        await this.keep(lookup, await this.origins.findKnown(some));
      await nextTurn();
    }
  }

  private async keep(lookup: Lookup, events: KnownEvent[]): Promise<void> {
    await this.importer.meet?.(events);
    const isByOrigin = lookup === 'uid' || lookup === 'titleAndDay';
    for (const event of events) {
      const mayMatch = isByOrigin ? mayMatchByOrigin(this.importer, event) : this.importer.mayChange(event);
      if (mayMatch || (lookup === 'uid' && this.foreign++ < MAX_FOREIGN)) this.found.set(event.id, event);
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
