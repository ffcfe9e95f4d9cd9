import type { DataSourceOptions } from 'typeorm';

/**
 * What a connection is for. `serve` is for the application. `maintain` is for migrations and backups, whose
 * statements have no time limit. `read` opens a SQLite file without changing it.
 */
export type Purpose = 'serve' | 'maintain' | 'read';

export type SchemaOptions = Pick<
  DataSourceOptions,
  'entities' | 'migrations' | 'migrationsTableName' | 'namingStrategy' | 'logger'
>;
