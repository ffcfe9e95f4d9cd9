import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, type QueryRunner } from 'typeorm';
import { present } from '../common/collections';
import { kindOf } from '../database/dialect';
import { insertEntities } from '../database/rows';
import type { NewChange } from './change';
import { LoggedChange, PendingChange } from './change.entity';

const WRITTEN_TABLE =
  /^\s*(?:INSERT\s+(?:[A-Z]+\s+){0,2}INTO|REPLACE\s+INTO|UPDATE|DELETE\s+FROM|TRUNCATE\s+TABLE)\s+["`]?(\w+)/i;

/** Puts changes into the log, in the transaction that makes them, and lets none slip past it. */
@Injectable()
export class ChangeRecorder {
  private readonly adviceByTable = new Map<string, string>();
  private readonly permitted = new WeakSet<QueryRunner>();

  constructor(dataSource: DataSource) {
    dataSource.subscribers.push({
      beforeQuery: ({ query, queryRunner }) => {
        const advice = this.adviceByTable.get(WRITTEN_TABLE.exec(query)?.[1] ?? '');
        if (advice && !this.permitted.has(queryRunner))
          throw new Error(`this write would slip past the log of changes; ${advice}`);
      },
    });
  }

  /** From now on, the tables can be written only inside `write()`. */
  guard(tables: string[], advice: string): void {
    for (const table of tables) this.adviceByTable.set(table, advice);
  }

  /** Runs `work`, which may write guarded tables, and whose caller records what it did. */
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

  record(tx: EntityManager, changes: NewChange[]): Promise<void> {
    const at = Date.now();
    const rows = changes.map(({ type, eventId, actorId, personId, details }) => ({
      type,
      eventId,
      at,
      actorId,
      personId,
      details: details === undefined ? null : JSON.stringify(details),
    }));
    return insertEntities(tx, kindOf(tx) === 'sqlite' ? LoggedChange : PendingChange, rows);
  }
}
