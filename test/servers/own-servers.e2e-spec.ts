import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { DataSource } from 'typeorm';
import { expectUnavailable } from '../faults/unavailable';
import { onCleanup } from '../support/cleanup';
import { countStatuses, EVENT, times } from '../support/client';
import { runSql, SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';
import { certificateFor, freePort, startMariaDb, startPostgres } from './private-servers';

let postgres: Awaited<ReturnType<typeof startPostgres>>;
let mariaDb: Awaited<ReturnType<typeof startMariaDb>>;
let otherAuthority: string;

beforeAll(async () => {
  postgres = await startPostgres('host all careless all password');
  mariaDb = await startMariaDb();
  await runSql(postgres.url, "CREATE USER api PASSWORD 'hush'", "CREATE USER careless PASSWORD 'hush'");
  await runSql(mariaDb.url, "CREATE USER api@localhost IDENTIFIED BY 'hush'");
  otherAuthority = new Site().write('other.crt', (await certificateFor('localhost')).cert);
});

const pgUrl = (query: string, user = 'api', host = 'localhost') =>
  `postgres://${user}:hush@${host}:${postgres.port}/postgres?${query}`;
const usesTls = async (url: string) =>
  (await runSql(url, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()'))[0].ssl;

describe('TLS', () => {
  it('checks the certificate with sslmode=require only when sslrootcert is given, and then not its name', async () => {
    expect(await usesTls(pgUrl('sslmode=require'))).toBe(true);
    const trusting = `sslmode=require&sslrootcert=${postgres.certificate}`;
    expect(await usesTls(pgUrl(trusting, 'api', '127.0.0.1'))).toBe(true);
    await expect(usesTls(pgUrl(`sslmode=require&sslrootcert=${otherAuthority}`))).rejects.toThrow(
      'not trusted',
    );
  });

  it('checks the certificate of MariaDB against SslCa', async () => {
    const cipherWith = (mode: string, file: string) =>
      runSql(
        `server=localhost;port=${mariaDb.port};database=mysql;user=root;SslMode=${mode};SslCa=${file}`,
        "SHOW STATUS LIKE 'Ssl_cipher'",
      );
    for (const mode of ['Required', 'VerifyFull']) {
      expect(await cipherWith(mode, mariaDb.certificate)).toMatchObject([
        { Value: expect.stringMatching(/\w/) },
      ]);
      await expect(cipherWith(mode, otherAuthority)).rejects.toThrow('not trusted');
    }
  });

  it("trusts the system's authorities with sslrootcert=system, and checks the name", async () => {
    await expect(usesTls(pgUrl('sslrootcert=system'))).rejects.toThrow('not trusted');
    jest.replaceProperty(process, 'env', { ...process.env, SSL_CERT_FILE: postgres.certificate });
    expect(await usesTls(pgUrl('sslrootcert=system'))).toBe(true);
    await expect(usesTls(pgUrl('sslrootcert=system', 'api', '127.0.0.1'))).rejects.toThrow('another name');
  });
});

describe('channel_binding', () => {
  it('binds a SCRAM login to TLS, also on loopback', async () => {
    for (const query of ['channel_binding=require', 'sslmode=require&channel_binding=require'])
      expect(await usesTls(pgUrl(query))).toBe(true);
  });

  it.each([
    ['no TLS', 'api', 'disable'],
    ['a password in the clear', 'careless', 'require'],
    ['no password', 'postgres', 'require'],
  ])('refuses %s only where it is required', async (_what, user, mode) => {
    const url = (binding) => pgUrl(`sslmode=${mode}&channel_binding=${binding}`, user);
    await expect(usesTls(url('require'))).rejects.toThrow('channel_binding=require needs TLS and a SCRAM');
    for (const binding of ['prefer', 'disable']) expect(await usesTls(url(binding))).toBe(mode === 'require');
  });

  it('does not give the password to a server that asks for it in the clear', async () => {
    let heard = '';
    const server = createServer((socket) => {
      socket.once('data', () => socket.write(Buffer.from([0x52, 0, 0, 0, 8, 0, 0, 0, 3])));
      socket.on('data', (bytes) => (heard += bytes)).on('error', () => undefined);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const url = `postgres://api:hush@127.0.0.1:${port}/events?sslmode=disable&channel_binding=require`;
    await expect(usesTls(url)).rejects.toThrow('channel_binding=require');
    await once(server.close(), 'close');
    expect(heard).toContain('events');
    expect(heard).not.toContain('hush');
  });
});

it('connects through a Unix socket in each form, whatever sslmode says', async () => {
  const { socket, port } = postgres;
  for (const url of [
    `postgres://api@/postgres?host=${socket}&port=${port}&sslmode=require`,
    `postgres:///postgres?host=${socket}&port=${port}&user=api`,
    `postgres://api@${encodeURIComponent(socket)}:${port}/postgres`,
    `Host=${socket};Port=${port};Database=postgres;Username=api;Timeout=15`,
  ])
    expect(await runSql(url, 'SELECT inet_client_addr() AS address')).toEqual([{ address: null }]);
  for (const url of [
    `mysql://root@localhost/mysql?socket=${mariaDb.socket}`,
    `server=${mariaDb.socket};database=mysql;user=root`,
  ])
    expect(await runSql(url, 'SELECT @@port AS port')).toEqual([{ port: mariaDb.port }]);
});

describe("Npgsql's form", () => {
  it('serves from the schema of Search Path', async () => {
    const site = await Site.create({}, postgres.url);
    await site.sql('CREATE SCHEMA own');
    const database = new URL(site.databaseUrl).pathname.slice(1);
    const DATABASE_URL = `Host=127.0.0.1;Port=${postgres.port};Database=${database};Username=postgres;Search Path=own`;
    await (await site.start({ DATABASE_URL })).createEvent();
    expect(await site.sql('SELECT id FROM own.events')).toEqual([{ id: 1 }]);
  });

  it('names the fix when it was taken for MySQL, unless MySQL answered', async () => {
    const failureAt = (port: number) =>
      runSql(`Host=127.0.0.1;Port=${port};Database=events;Username=nobody`).catch(({ message }) => message);
    for (const port of [postgres.port, await freePort()])
      expect(await failureAt(port)).toMatch('for PostgreSQL, add Port=5432 or write it as postgres://');
    expect(await failureAt(mariaDb.port)).not.toMatch('PostgreSQL');
  });
});

describe('a server that turns read-only and back', () => {
  async function expectOutageAndRecovery(site: Site, turnReadOnly: (isOn: boolean) => Promise<unknown>) {
    const api = await site.start({ LOG_LEVEL: 'silent' });
    const event = await api.createEvent();
    await turnReadOnly(true);
    onCleanup(() => turnReadOnly(false));
    await eventually(async () => (await api.post('/api/events', EVENT)).body.message?.includes('read-only'));
    const before = await api.read('/api/events');
    await Promise.all(
      [
        api.post('/api/events', EVENT),
        api.post('/api/tags', { name: 'Rust' }),
        api.patch(event.links.self, { capacity: 2 }),
        api.delete(event.links.self),
        api.import([{ ...EVENT, title: 'An imported event' }], 'application/json'),
      ].map((write) => expectUnavailable(write, /read-only/)),
    );
    // These fill the pool with connections from the read-only time.
    await times(10, () => api.app.get(DataSource).query('SELECT 1'));
    expect(await api.read('/api/events')).toEqual(before);
    expect((await api.get('/health')).status).toBe(200);
    expect(await (await site.start({ LOG_LEVEL: 'silent' })).read('/api/events')).toEqual(before);

    await turnReadOnly(false);
    await eventually(async () => {
      const writes = await times(10, (index) => api.patch(event.links.self, { capacity: index + 3 }));
      return countStatuses(writes)[200] === 10;
    });
    expect((await api.createEvent()).id).toBeGreaterThan(1);
  }

  it('PostgreSQL, as a whole', async () => {
    await expectOutageAndRecovery(await Site.create({}, postgres.url), async (isOn) => {
      await runSql(
        postgres.url,
        `ALTER SYSTEM SET default_transaction_read_only = ${isOn}`,
        'SELECT pg_reload_conf()',
      );
      const show = 'SELECT current_setting(\'transaction_read_only\')::boolean AS "isOn"';
      await eventually(async () => (await runSql(postgres.url, show))[0].isOn === isOn);
    });
  });

  it('PostgreSQL, for new connections only, as after a failover', async () => {
    const site = await Site.create({}, SERVERS.PostgreSQL);
    const name = new URL(site.databaseUrl).pathname.slice(1);
    await expectOutageAndRecovery(site, async (isOn) => {
      await runSql(SERVERS.PostgreSQL, `ALTER DATABASE ${name} SET default_transaction_read_only = ${isOn}`);
      const cut = `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`;
      if (isOn) await runSql(SERVERS.PostgreSQL, cut);
    });
  });

  it('MariaDB', async () => {
    const site = await Site.create({}, mariaDb.url);
    const url = new URL(site.databaseUrl);
    await site.sql(`GRANT ALL ON ${url.pathname.slice(1)}.* TO api@localhost`);
    // Root may write to a read-only server.
    site.env.DATABASE_URL = Object.assign(url, { username: 'api', password: 'hush' }).href;
    await expectOutageAndRecovery(site, (isOn) => runSql(mariaDb.url, `SET GLOBAL read_only = ${isOn}`));
  });
});
