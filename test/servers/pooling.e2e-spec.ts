import { Client as Postgres } from 'pg';
import { DataSource } from 'typeorm';
import { onCleanup } from '../support/cleanup';
import { countStatuses, EVENT, times } from '../support/client';
import { runSql, SERVERS, uniqueName } from '../support/databases';
import { Load } from '../support/load';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually } from '../support/waiting';
import { startPgBouncer } from './private-servers';

const SETTINGS = `SELECT current_setting('jit') AS jit, current_setting('lock_timeout') AS lock,
  current_setting('statement_timeout') AS statement, current_setting('transaction_isolation') AS isolation,
  current_setting('idle_in_transaction_session_timeout') AS idle`;
const OURS = [{ jit: 'off', lock: '5s', statement: '10s', isolation: 'read committed', idle: '10s' }];

/** A database whose own default is an isolation level that the service's locking does not count on. */
async function postgresSite(env = {}) {
  const site = await Site.create(env, SERVERS.PostgreSQL);
  const name = new URL(site.databaseUrl).pathname.slice(1);
  await site.sql(`ALTER DATABASE ${name} SET default_transaction_isolation = 'repeatable read'`);
  return site;
}

it('sets up its own session when it is connected directly', async () => {
  const { app } = await (await postgresSite()).start();
  expect(await app.get(DataSource).query(SETTINGS)).toEqual(OURS);
});

describe.each([
  ['session', 25],
  ['transaction', 3],
])('through PgBouncer in %s mode', (mode, serverConnections) => {
  async function pooledSite(env = {}) {
    const site = await postgresSite({ DATABASE_POOL_SIZE: '8', ...env });
    site.env.DATABASE_URL = await startPgBouncer(site.databaseUrl, mode, serverConnections);
    return site;
  }

  it('starts two instances at once, loses nothing under load, and backs up and restores', async () => {
    const site = await pooledSite();
    const instances = await Promise.all([site.spawn(), site.spawn()]);
    const load = new Load();
    const running = Promise.all(instances.map((api) => load.run(api, 6)));
    await Promise.race([running, eventually(() => load.acknowledged > 200)]);
    load.stop();
    await running;
    await load.expectNothingLost(instances[0]);

    const target = await pooledSite();
    expect((await site.run(['backup', 'backup.sqlite'])).status).toBe(0);
    expect((await target.run(['restore', site.path('backup.sqlite')])).status).toBe(0);
    expect(await (await target.start()).read('/api/events')).toEqual(await instances[1].read('/api/events'));
  });

  it('gives each seat once, with settings that hold in a transaction and reach no other client', async () => {
    const site = await pooledSite({ AUTH_SECRET });
    const api = await site.start();
    const { links } = await (await signIn(api, 'owner')).createEvent({ capacity: 3 });
    const joins = await times(12, async (index) => (await signIn(api, `user${index}`)).post(links.members));
    expect(countStatuses(joins)).toEqual({ 201: 12 });
    expect(await api.read(links.self)).toMatchObject({ going: 3, waitlisted: 9 });

    expect(await api.app.get(DataSource).transaction((tx) => tx.query(SETTINGS))).toEqual(OURS);
    const stranger = new Postgres(site.databaseUrl);
    await stranger.connect();
    onCleanup(() => stranger.end());
    expect((await stranger.query(SETTINGS)).rows).toMatchObject([{ lock: '0', statement: '0', idle: '0' }]);
  });
});

describe.each(Object.entries(SERVERS))('%s', (_name, server) => {
  async function siteWithConnectionLimit(limit: number) {
    const site = await Site.create({}, server);
    const [url, user] = [new URL(site.databaseUrl), uniqueName()];
    const owner = url.href;
    if (server === SERVERS.PostgreSQL) {
      await site.sql(
        `CREATE USER ${user} PASSWORD 'password' CONNECTION LIMIT ${limit}`,
        `GRANT USAGE, CREATE ON SCHEMA public TO ${user}`,
      );
      onCleanup(() => runSql(owner, `DROP OWNED BY ${user}`, `DROP USER ${user}`));
    } else {
      const account = `${user}@'${url.hostname}'`;
      await site.sql(
        `CREATE USER ${account} IDENTIFIED BY 'password' WITH MAX_USER_CONNECTIONS ${limit}`,
        `GRANT ALL ON ${url.pathname.slice(1)}.* TO ${account}`,
      );
      onCleanup(() => runSql(owner, `DROP USER ${account}`));
    }
    site.env.DATABASE_URL = Object.assign(url, { username: user, password: 'password' }).href;
    return site;
  }

  it.each([2, 5])('serves a crowd as a user who may open just DATABASE_POOL_SIZE=%i', async (size) => {
    const api = await (await siteWithConnectionLimit(size)).start({ DATABASE_POOL_SIZE: `${size}` });
    const { driver } = api.app.get(DataSource) as ReturnType<typeof JSON.parse>;
    expect(driver.master?.options.max ?? driver.pool.config.connectionLimit).toBe(size);
    const { links } = await api.createEvent();
    const requests = [
      (index) => api.post('/api/events', { ...EVENT, tags: [`tag ${index % 3}`] }),
      (index) => api.patch(links.self, { capacity: index + 1 }),
      () => api.get('/api/events?q=hackathon'),
      () => api.get('/health'),
      (index) => api.import([{ ...EVENT, uid: `uid ${index}` }], 'application/json'),
    ];
    const responses = await times(50, (index) => requests[index % requests.length](index));
    expect(countStatuses(responses)).toEqual({ 200: 40, 201: 10 });
  });
});

it('refuses a pool of one connection', async () => {
  await expect(new Site({ DATABASE_POOL_SIZE: '1' }).settings()).rejects.toThrow('a whole number from 2');
  expect((await new Site().settings()).DATABASE_POOL_SIZE).toBe(20);
});
