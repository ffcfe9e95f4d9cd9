import type { EntityManager } from 'typeorm';
import { withDeadline } from '../common/deadline';
import { UserError } from '../common/user-error';
import { dialectOf, kindOf } from './dialect';
import { AWAY, DatabaseUnavailableError } from './errors';
import type { MigrationClass } from './migrations';
import { Sql, query, sql } from './sql';

export const MIGRATIONS_TABLE = 'coding_events_migrations';
const LEDGER = new Sql(MIGRATIONS_TABLE);

const PING_TIMEOUT_MS = 3000;

const LIST_TABLES = {
  sqlite: sql`SELECT name FROM sqlite_master WHERE type = 'table' AND substr(name, 1, 7) <> 'sqlite_'`,
  postgres: sql`SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()`,
  mysql: sql`SELECT table_name AS name FROM information_schema.tables WHERE table_schema = DATABASE()`,
};

export async function tableNames(db: EntityManager): Promise<string[]> {
  return (await query<{ name: string }>(db, LIST_TABLES[kindOf(db)])).map(({ name }) => name);
}

/** The migrations that the database has had. Throws if this program must not change the database. */
export async function appliedMigrations(
  db: EntityManager,
  label: string,
  known: MigrationClass[],
): Promise<string[]> {
  const tables = (await tableNames(db)).map((name) => name.toLowerCase());
  const refuse = (reason: string, advice: string): never => {
    throw new UserError(`${label} ${reason}, and was left untouched; ${advice}`);
  };
  if (tables.includes(MIGRATIONS_TABLE)) {
    const applied = (await query<{ name: string }>(db, sql`SELECT name FROM ${LEDGER}`)).map(
      ({ name }) => name,
    );
    const unknown = applied.filter((name) => !known.some((migration) => migration.name === name));
    if (unknown.length === 0) return applied;
    refuse(
      `was written by a newer release or with a module that is missing here (this program lacks the migrations ${unknown.join(', ')})`,
      'upgrade coding-events, or run it with that module',
    );
  }
  if (tables.includes('codingevents')) {
    const source = kindOf(db) === 'sqlite' ? label : 'FILE (the JSON of its GET /api/events)';
    refuse(
      "is the ASP.NET service's database",
      `point DATABASE_URL at a new one, then run: coding-events import ${source}`,
    );
  }
  if (kindOf(db) === 'sqlite' ? tables.length > 0 : tables.includes('events')) {
    refuse("holds another program's tables", 'name a database of its own');
  }
  return [];
}

export async function lastMigrationTimestamp(db: EntityManager): Promise<number> {
  const rows = await query<{ name: string }>(db, sql`SELECT name FROM ${LEDGER}`);
  return Math.max(0, ...rows.map(({ name }) => Number(name.slice(-13))));
}

/**
 * Makes the transactions that call this run one at a time, across instances.
 * It locks a row that always exists.
 */
export async function takeGlobalLock(tx: EntityManager): Promise<void> {
  await query(tx, sql`SELECT id FROM ${LEDGER} ORDER BY id LIMIT 1 ${dialectOf(tx).forUpdate}`);
}

/** Reads a real table. Any failure counts as an outage. */
export async function ping(db: EntityManager): Promise<void> {
  const away = (): Error => new DatabaseUnavailableError(AWAY);
  await withDeadline(query(db, sql`SELECT id FROM ${LEDGER} LIMIT 1`), PING_TIMEOUT_MS, away).catch(() => {
    throw away();
  });
}
