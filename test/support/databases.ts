import { randomBytes } from 'node:crypto';
import { onCleanup } from './cleanup';
import { makeReady, mayBeReady } from './databases-ready';
import { dropDatabase, runSql } from './run-sql';
import { leaveSpare, notePristine, takeSpare } from './spare-databases';

export { runSql };

/** For the suites that need both servers, whatever TEST_DATABASE_URL says. */
export const SERVERS = {
  PostgreSQL: process.env.TEST_POSTGRES_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  MariaDB: process.env.TEST_MYSQL_URL ?? 'mysql://root@127.0.0.1:3306/mysql',
};

export const uniqueName = () =>
  `${process.env.TEST_DATABASE_PREFIX ?? 'coding_events_test'}_${randomBytes(3).toString('hex')}`;

/** MySQL's gets the worst default: latin1. */
async function createEmptyDatabase(serverUrl: string, name: string) {
  const charset = serverUrl.startsWith('postgres') ? '' : 'CHARACTER SET latin1';
  await runSql(serverUrl, `CREATE DATABASE ${name} ${charset}`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

async function createMigratedDatabase(serverUrl: string) {
  const url = await createEmptyDatabase(serverUrl, uniqueName());
  await makeReady(url);
  await notePristine(url);
  return url;
}

/** Gives the URL of a database on the server that has no data, and that no other running test uses. */
export async function createServerDatabase(serverUrl: string) {
  if (serverUrl === process.env.TEST_DATABASE_URL && mayBeReady()) {
    const url = (await takeSpare()) ?? (await createMigratedDatabase(serverUrl));
    onCleanup(() => leaveSpare(url));
    return url;
  }
  const name = uniqueName();
  const url = await createEmptyDatabase(serverUrl, name);
  onCleanup(() => dropDatabase(serverUrl, name));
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
