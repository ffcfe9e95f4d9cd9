import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { parseDatabaseUrl } from '../../dist/config/database-url.js';
import { createApp } from '../../dist/create-app.js';
import { connect, withConnection } from '../../dist/database/connect.js';
import { withAllFields } from '../../dist/events/dto/create-event.dto.js';
import { EventEditor } from '../../dist/events/editing/event-editor.js';
import { eventsOf } from './events.mjs';
import { newFolder } from './processes.mjs';

const SERVERS = {
  postgres: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  mysql: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
};
const ANALYZE = { postgres: 'VACUUM ANALYZE', mysql: 'ANALYZE TABLE events, event_tags, memberships' };
const EVENTS_PER_COMMIT = 5000;

export const newSqliteUrl = () => `sqlite:${join(newFolder(), 'events.sqlite')}`;

export function runSql(url, statement) {
  return withConnection(connect(parseDatabaseUrl(url), 'maintain'), (database) => database.query(statement));
}

/** Calls `work` with the URL of a new database that holds `total` events. Drops the database afterwards. */
export async function withDatabase(kind, total, work, populate = fill) {
  if (kind === 'sqlite') return work(await populate(newSqliteUrl(), total));
  if (!SERVERS[kind]) throw new Error(`${kind} is not one of sqlite, postgres and mysql`);
  const name = `coding_events_bench_${randomBytes(6).toString('hex')}`;
  await runSql(SERVERS[kind], `CREATE DATABASE ${name}`);
  try {
    const url = await populate(Object.assign(new URL(SERVERS[kind]), { pathname: name }).href, total);
    await runSql(url, ANALYZE[kind]);
    return await work(url);
  } finally {
    await runSql(SERVERS[kind], `DROP DATABASE ${name} ${kind === 'postgres' ? 'WITH (FORCE)' : ''}`);
  }
}

/** Runs the application in this process, for work that cannot be done over HTTP. */
export async function withApp(url, work, env = {}) {
  const cwd = newFolder();
  const app = await (await createApp({ cwd, env: { HOME: cwd, DATABASE_URL: url, ...env } })).init();
  try {
    return await work(app);
  } finally {
    await app.close();
  }
}

export async function fill(url, total, eventAt) {
  await withApp(url, async (app) => {
    for (let from = 0; from < total; from += EVENTS_PER_COMMIT) {
      const events = eventsOf(total, from, Math.min(total, from + EVENTS_PER_COMMIT), eventAt);
      const rows = events.map((event) => ({ fields: withAllFields(event), ownerId: null }));
      await app.get(DataSource).transaction((tx) => app.get(EventEditor).insert(tx, rows));
    }
  });
  return url;
}
