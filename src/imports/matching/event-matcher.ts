import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { takeGlobalLock } from '../../database/catalog';
import type { CheckedInput } from '../worker/checked-input';
import { CandidateFinder } from './candidate-finder';
import type { Importer } from './importer';
import type { KnownEvent } from './known-event';
import { Matching } from './matching';
import { OriginsRepository } from './origins.repository';

const LATE_PER_TRANSACTION = 1000;

/** The rows of a call, matched with the stored events. */
export interface Plan {
  matching: Matching;
  /** Every stored event that was a candidate for a row. */
  known: KnownEvent[];
  /** Events with higher ids were created after the plan was made. */
  seenUpTo: number;
  /** The events that were created after the plan was made, and that a row may match. */
  late: Map<number, KnownEvent>;
  names?: Set<string | undefined>;
  /** Set while the rows have not been added to `matching`, because the database had no events. */
  unread?: CheckedInput;
}

/** Matches each row of a call with a stored event. */
@Injectable()
export class EventMatcher {
  constructor(
    private readonly origins: OriginsRepository,
    private readonly dataSource: DataSource,
  ) {}

  /** A source passes its events as `remembered`. They replace the stored ones, which may have been deleted. */
  async plan(input: CheckedInput, importer: Importer, remembered: KnownEvent[] = []): Promise<Plan> {
    // This needs the global lock, because ids commit out of order while another import is storing.
    const seenUpTo = await this.dataSource.transaction(
      async (tx) => (await takeGlobalLock(tx), this.origins.highestId(tx)),
    );
    const series = await input.all('series');
    const matching = new Matching(importer, series, new Set(await input.all('unreadUids')));
    const plan: Plan = { matching, known: [], seenUpTo, late: new Map(), unread: input };
    if (seenUpTo === 0 && remembered.length === 0) return plan;
    await this.readRows(plan);
    plan.known = await new CandidateFinder(this.origins, importer, remembered).findFor(matching.rows, series);
    await matching.match(plan.known);
    return plan;
  }

  /** This takes long for a large file, so call it outside a transaction. */
  async readRows(plan: Plan): Promise<void> {
    for await (const batch of plan.unread?.batches() ?? []) for (const row of batch) plan.matching.add(row);
    plan.unread = undefined;
  }

  /**
   * Matches rows with the events that others have created since the plan was made, so that a file that arrives twice at
   * once is stored once. Call this under the global lock. Returns false if there are more new events than one
   * transaction should read, or if `readRows()` must come first.
   */
  async catchUp(tx: EntityManager, plan: Plan, indexes: number[]): Promise<boolean> {
    const { matching, late } = plan;
    const ids = await this.origins.idsAfter(tx, plan.seenUpTo, LATE_PER_TRANSACTION);
    if (plan.unread) return ids.length === 0;
    for (const event of await this.origins.findKnown(ids, tx)) {
      plan.names ??= new Set(matching.rows.map(({ uid, title }) => uid ?? title));
      if (plan.names.has(event.origin?.uidDigest || event.title)) late.set(event.id, event);
    }
    plan.seenUpTo = ids.at(-1) ?? plan.seenUpTo;
    if (ids.length === LATE_PER_TRANSACTION) return false;
    await matching.match([...late.values()], indexes);
    for (const id of late.keys()) if (matching.lastRows.has(id)) late.delete(id);
    return true;
  }
}
