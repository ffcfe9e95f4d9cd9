import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import type { Pool, PoolOptions } from 'mysql2';
import type { CustomTypesConfig } from 'pg';
import type { DataSourceOptions } from 'typeorm';
import { isSocket, type ServerTarget } from '../../config/database-url';
import type { Purpose } from '../connection-options';
import type { SessionOptions } from './postgres-client';

export interface Tls {
  ca?: string[];
  rejectUnauthorized: boolean;
  verifyIdentity: boolean;
}

/** Where Linux distributions, and PostgreSQL's own builds, put the socket. */
const SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];
const CONNECT_TIMEOUT_MS = 5000;
const LOCK_TIMEOUT_SECONDS = 5;
const STATEMENT_TIMEOUT_SECONDS = 10;
/** A transaction whose instance has vanished would otherwise hold its locks until TCP gives up. */
const ABANDONED_TRANSACTION_SECONDS = 10;

export async function postgresOptions(
  target: ServerTarget,
  purpose: Purpose,
  tls?: Tls,
): Promise<DataSourceOptions> {
  const { PostgresClient } = await import('./postgres-client');
  const { defaults } = await import('pg');
  // The default user is the system's user, as in libpq. `pg` would read only the variable USER.
  if (!target.user) defaults.user ??= userInfo().username;
  const limit = (seconds: number): string => (purpose === 'maintain' ? '0' : `${seconds}s`);
  const session: SessionOptions = {
    settings: {
      // JIT compilation helps long reports, and only delays short queries such as ours.
      jit: 'off',
      default_transaction_isolation: 'read committed',
      statement_timeout: limit(STATEMENT_TIMEOUT_SECONDS),
      lock_timeout: limit(LOCK_TIMEOUT_SECONDS),
      idle_in_transaction_session_timeout: limit(ABANDONED_TRANSACTION_SECONDS),
    },
    searchPath: target.searchPath,
    needsChannelBinding: target.channelBinding === 'require',
  };
  return {
    type: 'postgres',
    ...credentials(target),
    host: target.host || usualSocketFolder(target.port),
    ssl: tls ? { ...tls, ...(!tls.verifyIdentity && { checkServerIdentity: () => undefined }) } : false,
    applicationName: 'coding-events',
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
    parseInt8: true,
    // PostgreSQL 13 and later have the UUID function built in.
    uuidExtension: 'pgcrypto',
    extra: {
      keepAlive: true,
      ...(purpose === 'maintain' && { types: await datesAndJsonAsText() }),
      enableChannelBinding: Boolean(tls) && (target.channelBinding ?? 'disable') !== 'disable',
      Client: PostgresClient,
      session,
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
          // Only MariaDB runs the text inside a /*M! comment. MySQL ignores it.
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
    socketPath: isSocket(target) ? target.host : undefined,
    ssl: tls,
    charset: 'utf8mb4_bin',
    connectTimeout: CONNECT_TIMEOUT_MS,
    bigNumberStrings: false,
    dateStrings: true,
    extra: { jsonStrings: purpose === 'maintain' },
    trace: false,
  };
}

/** These types are read as text, because a backup is a SQLite file, which stores them as text. */
async function datesAndJsonAsText(): Promise<CustomTypesConfig> {
  const { TypeOverrides, types } = await import('pg');
  const overrides = new TypeOverrides();
  for (const name of ['DATE', 'TIMESTAMP', 'TIMESTAMPTZ', 'JSON', 'JSONB'] as const)
    overrides.setTypeParser(types.builtins[name], (text: string) => text);
  return overrides;
}

function usualSocketFolder(port: number): string | undefined {
  return SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`)) ?? SOCKET_FOLDERS[0];
}

function credentials({ host, port, user, password, database }: ServerTarget): object {
  return { host, port, username: user, password, database };
}
