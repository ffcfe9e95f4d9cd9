import type { Pool, PoolOptions } from 'mysql2';
import type { CustomTypesConfig } from 'pg';
import type { DataSourceOptions } from 'typeorm';
import type { ServerTarget } from '../../config/database-url';
import type { Purpose } from '../connect';

export interface Tls {
  ca?: string;
  rejectUnauthorized: boolean;
  verifyIdentity: boolean;
}

const POOL_SIZE = 20;
const CONNECT_TIMEOUT_MS = 5000;
const LOCK_TIMEOUT_SECONDS = 5;
/** A transaction whose instance has vanished would otherwise hold its locks until TCP gives up. */
const ABANDONED_TRANSACTION_SECONDS = 10;

export async function postgresOptions(
  target: ServerTarget,
  purpose: Purpose,
  tls?: Tls,
): Promise<DataSourceOptions> {
  const session = [
    // Compiling a query pays for reports, and only delays short ones.
    'jit=off',
    'default_transaction_isolation=read\\ committed',
    ...(purpose === 'maintain'
      ? []
      : [
          'statement_timeout=10s',
          `lock_timeout=${LOCK_TIMEOUT_SECONDS}s`,
          `idle_in_transaction_session_timeout=${ABANDONED_TRANSACTION_SECONDS}s`,
        ]),
  ];
  return {
    type: 'postgres',
    ...credentials(target),
    ssl: tls ? { ...tls, ...(!tls.verifyIdentity && { checkServerIdentity: () => undefined }) } : false,
    applicationName: 'coding-events',
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
    parseInt8: true,
    // Its function is built into PostgreSQL 13 and later.
    uuidExtension: 'pgcrypto',
    extra: {
      keepAlive: true,
      ...(purpose === 'maintain' && { types: await datesAndJsonAsText() }),
      options: session.map((setting) => `-c ${setting}`).join(' '),
    },
  };
}

export async function mysqlOptions(
  target: ServerTarget,
  purpose: Purpose,
  tls?: Tls,
): Promise<DataSourceOptions> {
  const mysql = await import('mysql2');
  const session = [
    // The driver escapes values itself, which is safe only without NO_BACKSLASH_ESCAPES.
    "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', group_concat_max_len = 65536, autocommit = 1",
    'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
    ...(purpose === 'maintain'
      ? []
      : [
          // MySQL passes over what stands in MariaDB's /*M! comment.
          `SET SESSION innodb_lock_wait_timeout = ${LOCK_TIMEOUT_SECONDS}
            /*M! , idle_transaction_timeout = ${ABANDONED_TRANSACTION_SECONDS} */`,
        ]),
  ];
  const createPool = (options: PoolOptions): Pool =>
    mysql.createPool(options).on('connection', (connection) => {
      for (const statement of session) connection.query(statement, (error) => error && connection.destroy());
    });
  return {
    type: 'mysql',
    connectorPackage: 'mysql2',
    driver: { createPool },
    ...credentials(target),
    ssl: tls,
    charset: 'utf8mb4_bin',
    connectTimeout: CONNECT_TIMEOUT_MS,
    bigNumberStrings: false,
    dateStrings: true,
    extra: { jsonStrings: purpose === 'maintain' },
    trace: false,
  };
}

/** A backup is a SQLite file, which has these as text. */
async function datesAndJsonAsText(): Promise<CustomTypesConfig> {
  const { TypeOverrides, types } = await import('pg');
  const overrides = new TypeOverrides();
  for (const name of ['DATE', 'TIMESTAMP', 'TIMESTAMPTZ', 'JSON', 'JSONB'] as const)
    overrides.setTypeParser(types.builtins[name], (text: string) => text);
  return overrides;
}

function credentials({ host, port, user, password, database }: ServerTarget): object {
  return { host, port, username: user, password, database, poolSize: POOL_SIZE };
}
