import type { DataSource, EntityManager } from 'typeorm';
import { UserError } from '../../common/user-error';
import type { DatabaseTarget } from '../../config/database-url';
import { appliedMigrations, tableNames, takeGlobalLock } from '../catalog';
import { connect, withConnection } from '../connect';
import { labelOf, migrate } from '../migrate';
import { MIGRATIONS } from '../migrations';
import { identifier, query, sql } from '../sql';
import { withSqliteCopy } from '../sqlite/sqlite-copy';
import { copyTables, describeTables, emptyTables, type TablePlan } from './tables';
import { verifyBackup } from './verify-backup';

/** These tables hold leases and positions, which even an unused service writes. The backup's rows replace them. */
const isBookkeeping = ({ name }: TablePlan): boolean => name.endsWith('_state');

/**
 * Loads a backup of any format, all or nothing. Returns the tables that it left out because no migration makes them.
 */
export function restore(file: string, target: DatabaseTarget, migrations = MIGRATIONS): Promise<string[]> {
  return withSqliteCopy(file, async (copy) => {
    await verifyBackup(copy);
    await withConnection(connect(copy, 'maintain'), async ({ manager }) => {
      if ((await appliedMigrations(manager, file, migrations)).length === 0)
        throw new UserError(`${file} is empty, and not a backup`);
    });
    await migrate(copy, migrations);
    await migrate(target, migrations);
    return withConnection(connect(copy, 'maintain'), (backup) =>
      withConnection(connect(target, 'maintain'), (destination) =>
        load(backup.manager, destination, labelOf(target)),
      ),
    );
  });
}

async function load(backup: EntityManager, destination: DataSource, label: string): Promise<string[]> {
  const known = await tableNames(destination.manager);
  const all = await describeTables(backup);
  const tables = all.filter(({ name }) => known.includes(name));
  const runner = destination.createQueryRunner();
  try {
    await refuseData(runner.manager, tables, label);
    // The transaction starts after the next ids are set, because on MySQL setting an id commits the transaction.
    await copyTables(tables, backup, runner.manager, async () => {
      await runner.startTransaction();
      await takeGlobalLock(runner.manager);
      await refuseData(runner.manager, tables, label);
      await emptyTables(tables.filter(isBookkeeping), runner.manager);
    });
    await runner.commitTransaction();
  } finally {
    await runner.release();
  }
  return all.map(({ name }) => name).filter((name) => !known.includes(name));
}

async function refuseData(db: EntityManager, tables: TablePlan[], label: string): Promise<void> {
  for (const { name } of tables.filter((table) => !isBookkeeping(table))) {
    const rows = await query(db, sql`SELECT 1 FROM ${identifier(db, name)} LIMIT 1`);
    if (rows.length > 0)
      throw new UserError(`${label} has data already (in ${name}); restore into an empty database`);
  }
}
