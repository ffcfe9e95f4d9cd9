import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { ChangeRecorder } from '../changes/change-recorder';
import { coalesce } from '../common/coalesce';
import { Hooks } from '../common/hooks';
import { AFTER_RESET, BEFORE_RESET } from '../common/reset-hooks';
import { tableNames } from '../database/catalog';

/** SQLite keeps each table's last id in this table. It is restored last, because inserts change it. */
const LAST_IDS = 'sqlite_sequence';

const quoted = (table: string): string => `"${table.replaceAll('"', '""')}"`;
const copyOf = (table: string): string => quoted(`sandbox_start_${table}`);

/** Keeps a copy of every table inside the sandbox's own database, so that a reset is one quick transaction. */
@Injectable()
export class Snapshot {
  private tables: string[] = [];

  /** Puts all data and ids back as they were at the start. */
  readonly restore = coalesce(() =>
    this.whilePaused(() => this.dataSource.transaction((tx) => this.copyBack(tx))),
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly log: ChangeRecorder,
    private readonly hooks: Hooks,
  ) {}

  /** Lets `fill` store what the sandbox starts with, and then takes the copy. */
  take(fill: () => Promise<void>): Promise<void> {
    return this.whilePaused(async () => {
      await fill();
      await this.dataSource.transaction(async (tx) => {
        this.tables = [...(await tableNames(tx)), LAST_IDS];
        for (const table of this.tables)
          await tx.query(`CREATE TABLE ${copyOf(table)} AS SELECT * FROM ${quoted(table)}`);
      });
    });
  }

  private copyBack(tx: EntityManager): Promise<void> {
    return this.log.write(tx, async () => {
      await tx.query('PRAGMA defer_foreign_keys = ON');
      // All tables are emptied first, because a delete may cascade into a table that has been filled again.
      for (const table of this.tables) await tx.query(`DELETE FROM ${quoted(table)}`);
      for (const table of this.tables) {
        if (table === LAST_IDS) await tx.query(`DELETE FROM ${LAST_IDS}`);
        await tx.query(`INSERT INTO ${quoted(table)} SELECT * FROM ${copyOf(table)}`);
      }
    });
  }

  private async whilePaused(work: () => Promise<void>): Promise<void> {
    await this.hooks.run(BEFORE_RESET);
    try {
      await work();
    } finally {
      await this.hooks.run(AFTER_RESET);
    }
  }
}
