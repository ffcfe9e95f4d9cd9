import { GoneException, Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, LessThanOrEqual } from 'typeorm';
import { OnErase, OnExport, type PersonHookContext, PrepareErasure } from '../auth/person-hooks';
import { coalesce } from '../common/coalesce';
import { HookOrder } from '../common/hooks';
import { kindOf, rowLock } from '../database/dialect';
import { outageOf } from '../database/errors';
import { insertEntities, selectEntities } from '../database/rows';
import { limitTo, query, sql } from '../database/sql';
import { Every } from '../jobs/every.decorator';
import type { Change, LogPosition } from './change';
import { type ChangeRow, LoggedChange, LogState, PendingChange } from './change.entity';

const KEPT_MS = 30 * 86_400_000;
const ROWS_PER_TRANSACTION = 2000;

/** Reads the log. An answer includes every change that was committed before the call. */
@Injectable()
export class ChangeLog implements OnModuleInit {
  private mayHavePending = true;

  /** The position of the last change in the log. */
  readonly head = coalesce(async (): Promise<LogPosition> => {
    await this.numberPending();
    const [last] = await query<{ id: number; at: number }>(
      this.db,
      sql`SELECT id, at FROM changes ORDER BY id DESC LIMIT 1`,
    );
    return last ? { number: last.id, at: last.at } : this.lastPruned();
  });

  private readonly numberPending = coalesce(async (): Promise<void> => {
    if (!this.mayHavePending) return;
    // While the database is read-only, pending changes cannot be moved, but the log can still be read.
    await this.movePending().catch((error: unknown) => {
      if (!outageOf(error)) throw error;
    });
  });

  constructor(private readonly dataSource: DataSource) {}

  /** Numbers the pending changes of a restored backup, so that they come before any new change. */
  async onModuleInit(): Promise<void> {
    await this.head();
  }

  private get db(): EntityManager {
    return this.dataSource.manager;
  }

  /**
   * The changes that a client gets. They lack `details`, which no client sees and which can be large. Throws a 410 if
   * the log does not continue from the position, because the client's copy would then be wrong.
   */
  async after(position: LogPosition, limit: number): Promise<Change[]> {
    await this.numberPending();
    const [first, ...rest] = await query<Change>(
      this.db,
      sql`SELECT id AS number, type, at, event_id AS "eventId", actor_id AS "actorId", person_id AS "personId"
        FROM changes WHERE id >= ${position.number} ORDER BY id ${limitTo(limit + 1)}`,
    );
    if (first?.number === position.number && first.at === position.at) return rest;
    const { number, at } = await this.lastPruned();
    if (number === position.number && at === position.at)
      return first ? [first, ...rest].slice(0, limit) : [];
    throw new GoneException(
      'the log no longer goes on from this cursor; take a new one, and list the events again',
    );
  }

  /** The changes with this number or a higher one. Pruned changes are skipped without an error. */
  async from(number: number, limit: number): Promise<Change[]> {
    await this.numberPending();
    const rows = await selectEntities(
      this.db,
      LoggedChange,
      'c',
      sql`FROM changes c WHERE c.id >= ${number} ORDER BY c.id ${limitTo(limit)}`,
    );
    return rows.map(({ id, details, ...rest }) => ({
      ...rest,
      number: id,
      details: details === null ? undefined : (JSON.parse(details) as unknown),
    }));
  }

  async lastPruned(): Promise<LogPosition> {
    const { lastPrunedNumber: number, lastPrunedAt: at } = await this.db.findOneByOrFail(LogState, { id: 1 });
    return { number, at };
  }

  /** Deletes old changes from the start only, so that the log has no gap. It also numbers pending changes. */
  @Every(60_000, { onEveryInstance: true })
  async prune(signal?: AbortSignal): Promise<void> {
    const limit = Date.now() - KEPT_MS;
    while (!signal?.aborted && ((await this.from(0, 1))[0]?.at ?? Infinity) < limit) {
      await this.db.transaction(async (tx) => {
        await lockLog(tx);
        const oldest = await tx.find(LoggedChange, {
          select: { id: true, at: true },
          order: { id: 'ASC' },
          take: ROWS_PER_TRANSACTION,
        });
        const firstKept = oldest.findIndex(({ at }) => at >= limit);
        const last = oldest[(firstKept < 0 ? oldest.length : firstKept) - 1];
        if (!last) return;
        await tx.delete(LoggedChange, { id: LessThanOrEqual(last.id) });
        await tx.update(LogState, 1, { lastPrunedNumber: last.id, lastPrunedAt: last.at });
      });
    }
  }

  private async movePending(): Promise<void> {
    let isFull = (await query(this.db, sql`SELECT id FROM pending_changes LIMIT 1`)).length > 0;
    while (isFull) {
      isFull = await this.db.transaction(async (tx) => {
        await lockLog(tx);
        const rows: ChangeRow[] = await selectEntities(
          tx,
          PendingChange,
          'c',
          sql`FROM pending_changes c ORDER BY c.id ${limitTo(ROWS_PER_TRANSACTION)}`,
        );
        if (rows.length === 0) return false;
        await insertEntities(
          tx,
          LoggedChange,
          rows.map((row) => ({ ...row, id: undefined })),
        );
        await tx.delete(
          PendingChange,
          rows.map(({ id }) => id),
        );
        return rows.length === ROWS_PER_TRANSACTION;
      });
    }
    // SQLite has pending changes only after a server's backup has been restored into it.
    this.mayHavePending = kindOf(this.db) !== 'sqlite';
  }

  @OnExport('changes')
  protected async exportChanges(personId: number): Promise<object[]> {
    await this.numberPending();
    const rows = await query<{
      type: string;
      event_id: number;
      at: number;
      actor_id: number;
      person_id: number;
    }>(
      this.db,
      sql`SELECT type, event_id, at, actor_id, person_id FROM changes
        WHERE actor_id = ${personId} OR person_id = ${personId} ORDER BY id`,
    );
    return rows.map((row) => ({
      type: row.type,
      eventId: row.event_id,
      at: new Date(row.at).toISOString(),
      isByYou: row.actor_id === personId,
      isAboutYou: row.person_id === personId,
    }));
  }

  /**
   * A person who has imported or cleared out many events may be named in more changes than one transaction should
   * update.
   */
  @PrepareErasure()
  protected async forgetSome(id: number, { tx }: PersonHookContext): Promise<boolean> {
    const [last] = await query<{ id: number }>(
      tx,
      sql`SELECT id FROM changes WHERE actor_id = ${id} ORDER BY id LIMIT 1 OFFSET ${ROWS_PER_TRANSACTION}`,
    );
    if (last) await tx.update(LoggedChange, { actorId: id, id: LessThanOrEqual(last.id) }, { actorId: null });
    return last !== undefined;
  }

  /** This runs last, because the other hooks may still log changes that name the person. */
  @OnErase()
  @HookOrder(Number.MAX_SAFE_INTEGER)
  protected async forget(id: number, { tx }: PersonHookContext): Promise<void> {
    await lockLog(tx);
    for (const table of [PendingChange, LoggedChange]) {
      await tx.update(table, { actorId: id }, { actorId: null });
      await tx.update(table, { personId: id }, { personId: null });
    }
  }
}

async function lockLog(tx: EntityManager): Promise<void> {
  await tx.findOne(LogState, { where: { id: 1 }, lock: rowLock(tx, 'pessimistic_write') });
}
