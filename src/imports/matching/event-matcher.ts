import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { chunks } from '../../common/collections';
import { takeTurn } from '../../database/catalog';
import { parseEventDate } from '../../events/time/event-date';
import { likenessOf } from '../../events/finding/lookup-columns';
import type { CheckedInput } from '../worker/checked-input';
import { dayOf, type Start, startOf } from './event-start';

import type { Importer } from './importer';
import type { KnownEvent } from './known-event';
import { Matching } from './matching';
import { type Lookup, OriginsRepository } from './origins.repository';
import { RowIdentity } from './row-identity';

const PER_STATEMENT = 1000;

/** The rows of a call, matched with the stored events. */
export interface Plan {
  matching: Matching;
  /** Every event that a row might have been. */
  known: KnownEvent[];
  /** Events with higher ids were created after the look. */
  seenUpTo: number;
  /** Those of them that a row may be. */
  late: Map<number, KnownEvent>;
  names?: Set<string | undefined>;
}

/** Fetches the stored events that the rows of a call might be, each of them once, and has them matched. */
@Injectable()
export class EventMatcher {
  constructor(
    private readonly origins: OriginsRepository,
    private readonly dataSource: DataSource,
  ) {}

  /** `remembered` stand in for the stored events of their ids, and may have been deleted. */
  async plan(input: CheckedInput, importer: Importer, remembered: KnownEvent[] = []): Promise<Plan> {
    // In turn, since ids commit out of order while another import is storing.
    const seenUpTo = await this.dataSource.transaction(
      async (tx) => (await takeTurn(tx), this.origins.highestId(tx)),
    );
    const rows: RowIdentity[] = [];
    for await (const batch of input.batches())
      for (const row of batch) rows.push(new RowIdentity(row, importer));
    const series = await input.all('series');
    const matching = new Matching(importer, rows, series, new Set(await input.all('unreadUids')));
    const known = new Map(remembered.map((event) => [event.id, event]));
    if (seenUpTo > 0) {
      await this.fetch(known, 'uid', [...rows, ...series], ({ uid }) => (uid ? [uid] : []));
      await this.fetch(known, 'ownUid', rows, ({ ownUid }) => (ownUid ? [ownUid] : []));
      if (!importer.source) await this.fetchAlike(known, rows);
    }
    const events = [...known.values()];
    for (const chunk of chunks(events, PER_STATEMENT)) await importer.meet?.(chunk);
    await matching.match(events);
    return { matching, known: events, seenUpTo, late: new Map() };
  }

  /**
   * Matches rows with what others have created since the plan was made, so that one file that arrives twice at
   * once is stored once. Call it in turn. False if there is more of that than one transaction should read.
   */
  async catchUp(tx: EntityManager, plan: Plan, indexes: number[]): Promise<boolean> {
    const { matching, late } = plan;
    const ids = await this.origins.idsAfter(tx, plan.seenUpTo, PER_STATEMENT);
    for (const event of await this.origins.findKnown(ids, tx)) {
      plan.names ??= new Set(matching.rows.map(({ uid, title }) => uid ?? title));
      if (plan.names.has(event.origin?.uidDigest || event.title)) late.set(event.id, event);
    }
    plan.seenUpTo = ids.at(-1) ?? plan.seenUpTo;
    if (ids.length === PER_STATEMENT) return false;
    await matching.match([...late.values()], indexes);
    for (const id of late.keys()) if (matching.lastRows.has(id)) late.delete(id);
    return true;
  }

  /** For the rows that no UID will find. */
  private async fetchAlike(known: Map<number, KnownEvent>, rows: RowIdentity[]): Promise<void> {
    const names = new Set<string | undefined>();
    for (const { uid, origin } of known.values())
      names.add(uid).add(origin && origin.uidDigest + origin.occurrence);
    const open = rows.filter(
      ({ uid, ownUid = '', occurrence }) => !uid || !(names.has(uid + occurrence) || names.has(ownUid)),
    );
    await this.fetch(known, 'titleAndDay', open, ({ uid, title, start }) =>
      uid ? likenesses(title, '', start) : [],
    );
    await this.fetch(known, 'likeness', open, ({ title, location, start, formerly: old }) => [
      ...likenesses(title, location, start),
      ...(old && parseEventDate(old.date)
        ? likenesses(old.title, old.location, startOf(old.date, old.timeZone))
        : []),
    ]);
  }

  private async fetch<Item>(
    known: Map<number, KnownEvent>,
    lookup: Lookup,
    items: Item[],
    valuesOf: (item: Item) => (string | number)[],
  ): Promise<void> {
    const asked = new Set<string | number>();
    for (const chunk of chunks(items, PER_STATEMENT)) {
      const values = chunk.flatMap(valuesOf).filter((value) => !asked.has(value) && asked.add(value));
      const ids = values.length > 0 ? await this.origins.findIds(lookup, values) : [];
      for (const some of chunks(
        ids.filter((id) => !known.has(id)),
        PER_STATEMENT,
      ))
        for (const event of await this.origins.findKnown(some)) known.set(event.id, event);
      await nextTurn();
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
