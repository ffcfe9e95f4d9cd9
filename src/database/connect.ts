import type { DataSource } from 'typeorm';
import type { DatabaseTarget } from '../config/database-url';
import type { Purpose, SchemaOptions } from './connection-options';
import { PortableNames } from './naming-strategy';
import { connectToServer } from './servers/connect-server';
import { connectToSqlite } from './sqlite/connect-sqlite';

/** Migrations and backups need this many connections. It is also the minimum of DATABASE_POOL_SIZE. */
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
