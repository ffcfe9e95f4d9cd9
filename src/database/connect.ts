import { type DataSource, type DataSourceOptions } from 'typeorm';
import type { DatabaseTarget } from '../config/database-url';
import { PortableNames } from './naming-strategy';
import { connectToServer } from './servers/connect-server';
import { connectToSqlite } from './sqlite/connect-sqlite';

/**
 * `serve` is the application's. `maintain` is for migrations and backups, whose statements may take any time.
 * `read` looks into a SQLite file that must stay as it is.
 */
export type Purpose = 'serve' | 'maintain' | 'read';

export type SchemaOptions = Pick<
  DataSourceOptions,
  'entities' | 'migrations' | 'migrationsTableName' | 'namingStrategy' | 'logger'
>;

/** What migrations and backups need, and the least that DATABASE_POOL_SIZE allows. */
const SMALLEST_POOL = 2;

export function connect(
  target: DatabaseTarget,
  purpose: Purpose,
  schema: SchemaOptions = {},
  poolSize = SMALLEST_POOL,
): Promise<DataSource> {
  const options = { ...schema, namingStrategy: new PortableNames() };
  return target.kind === 'sqlite'
    ? connectToSqlite(target, purpose, options)
    : connectToServer(target, purpose, options, poolSize);
}

export async function withConnection<Result>(
  opening: Promise<DataSource>,
  work: (dataSource: DataSource) => Promise<Result>,
): Promise<Result> {
  const dataSource = await opening;
  try {
    return await work(dataSource);
  } finally {
    await disconnect(dataSource);
  }
}

export async function disconnect(dataSource: DataSource): Promise<void> {
  if (dataSource.isInitialized) await dataSource.destroy();
}
