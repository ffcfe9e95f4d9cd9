import { randomBytes } from 'node:crypto';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { connect, withConnection } from '../../src/database/connect';
import { onCleanup } from './cleanup';
import { makeReady, mayBeReady } from './databases-ready';

/** For the suites that need both servers, whatever TEST_DATABASE_URL says. */
export const SERVERS = {
  PostgreSQL: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  MariaDB: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
};

export const uniqueName = () => `coding_events_test_${randomBytes(6).toString('hex')}`;

/** Runs statements on a connection of their own, and gives the rows of the last. */
export function runSql(url: string, ...statements: string[]) {
  return withConnection(connect(parseDatabaseUrl(url), 'maintain'), async (database) => {
    const runner = database.createQueryRunner();
    let rows;
    for (const statement of statements) rows = await runner.query(statement);
    await runner.release();
    return rows;
  });
}

/** Makes a database with no data on the server, and returns its URL. MySQL's gets the worst default: latin1. */
export async function createServerDatabase(serverUrl: string) {
  const name = uniqueName();
  const isPostgres = serverUrl.startsWith('postgres');
  await runSql(serverUrl, `CREATE DATABASE ${name} ${isPostgres ? '' : 'CHARACTER SET latin1'}`);
  onCleanup(() => runSql(serverUrl, `DROP DATABASE ${name} ${isPostgres ? 'WITH (FORCE)' : ''}`));
  const url = Object.assign(new URL(serverUrl), { pathname: name }).href;
  if (serverUrl === process.env.TEST_DATABASE_URL && mayBeReady()) await makeReady(url);
  return url;
}

/** Statements that make the database fail an event with this title, after its row has been inserted. */
export function failOnTitle(url: string, title: string, message = 'refused by a trigger') {
  const trigger = 'CREATE TRIGGER fail_on_title AFTER INSERT ON events FOR EACH ROW';
  if (url.startsWith('sqlite'))
    return [`${trigger} WHEN NEW.title = '${title}' BEGIN SELECT RAISE(FAIL, '${message}'); END`];
  if (!url.startsWith('postgres'))
    return [
      `${trigger} IF NEW.title = '${title}' THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = '${message}'; END IF`,
    ];
  return [
    `CREATE FUNCTION refuse() RETURNS trigger AS $$ BEGIN RAISE '${message}'; END $$ LANGUAGE plpgsql`,
    `${trigger} WHEN (NEW.title = '${title}') EXECUTE FUNCTION refuse()`,
  ];
}
