import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, type QueryRunner } from 'typeorm';
import { present } from '../common/collections';
import { Hooks } from '../common/hooks';
import { kindOf } from '../database/dialect';
import { insertEntities } from '../database/rows';
import { joinTransaction } from '../database/transactions/app-data-source';
import type { ChangeType, NewChange } from './change';
import { LoggedChange, PendingChange } from './change.entity';
import { DURING_CHANGE } from './during-change.decorator';
import { onlyInserts, writtenTables } from './written-tables';

/** A hook may make a change that runs hooks in turn. A chain of this length is taken to be endless. */
const MAX_HOOK_DEPTH = 10;

/** Puts changes into the log, in the transaction that makes them, and refuses writes that would bypass it. */
@Injectable()
export class ChangeRecorder {
  private readonly guards = new Map<string, { advice: string; allowsInserts: boolean }>();
  private readonly permitted = new WeakSet<QueryRunner>();
  private readonly hookDepths = new WeakMap<QueryRunner, number>();
  /** Most statements name no guarded table, and this pattern shows that without parsing them. */
  private guardedName?: RegExp;

  constructor(
    dataSource: DataSource,
    private readonly hooks: Hooks,
  ) {
    dataSource.subscribers.push({
      beforeQuery: ({ query, queryRunner }) => {
        if (!this.permitted.has(queryRunner) && this.guardedName?.test(query)) this.refuseGuarded(query);
      },
    });
  }

  /** Whether any module has a `@DuringChange()` hook for one of these types. */
  hasHooks(...types: ChangeType[]): boolean {
    return this.hooks.of(DURING_CHANGE).some(({ options }) => types.some((type) => options.includes(type)));
  }

  /** From now on, the tables can be written only inside `write()`. */
  guard(tables: string[], advice: string, { allowsInserts = false } = {}): void {
    for (const table of tables) this.guards.set(table, { advice, allowsInserts });
    this.guardedName = new RegExp(`\\b(?:${[...this.guards.keys()].join('|')})\\b`, 'i');
  }

  /** Runs `work`, which may write guarded tables. The caller must call `record()` afterwards. */
  async write<Result>(tx: EntityManager, work: () => Promise<Result>): Promise<Result> {
    const runner = present(tx.queryRunner);
    if (this.permitted.has(runner)) return work();
    this.permitted.add(runner);
    try {
      return await work();
    } finally {
      this.permitted.delete(runner);
    }
  }

  /** Logs changes whose writes are done, and then runs their `@DuringChange()` hooks. */
  async record(tx: EntityManager, changes: NewChange[]): Promise<void> {
    const at = Date.now();
    const rows = changes.map(({ type, eventId, actorId, personId, details }) => ({
      type,
      eventId,
      at,
      actorId,
      personId,
      details: details === undefined ? null : JSON.stringify(details),
    }));
    await insertEntities(tx, kindOf(tx) === 'sqlite' ? LoggedChange : PendingChange, rows);
    if (this.hooks.of(DURING_CHANGE).length > 0) await this.runHooks(tx, changes, at);
  }

  private async runHooks(tx: EntityManager, changes: NewChange[], at: number): Promise<void> {
    const calls = changes.flatMap((change) =>
      this.hooks
        .of(DURING_CHANGE)
        .filter(({ options: types }) => types.includes(change.type))
        .map((handler) => ({ handler, change })),
    );
    if (calls.length === 0) return;
    const runner = present(tx.queryRunner);
    const depth = this.hookDepths.get(runner) ?? 0;
    if (depth === MAX_HOOK_DEPTH)
      throw new Error(`${calls[0]?.handler.label} keeps making changes that call it again`);
    this.hookDepths.set(runner, depth + 1);
    try {
      await joinTransaction(tx, async () => {
        for (const { handler, change } of calls) {
          const { actorId = null, personId = null } = change;
          await handler.call({ ...change, actorId, personId, number: 0, at });
        }
      });
    } finally {
      this.hookDepths.set(runner, depth);
    }
  }

  private refuseGuarded(query: string): void {
    for (const table of writtenTables(query)) {
      const guard = this.guards.get(table);
      if (guard && !(guard.allowsInserts && onlyInserts(query)))
        throw new Error(`this write would slip past the log of changes; ${guard.advice}`);
    }
  }
}
