import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { onCleanup } from '../support/cleanup';
import { runSql } from '../support/databases';
import { eventually } from '../support/waiting';

// Servers of a test's own, on loopback, for what must not be done to those that all tests share.

const NOBODY = 65_534;
/** PostgreSQL and PgBouncer refuse to run as root. */
const ACCOUNT = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
const DEBIAN_POSTGRES = '/usr/lib/postgresql';
const postgresVersions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES).sort().reverse() : [];
const PATH = [
  process.env.PATH,
  '/usr/sbin',
  ...postgresVersions.map((version) => join(DEBIAN_POSTGRES, version, 'bin')),
].join(':');

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A folder in which programs run without root's rights. */
export class ServerHome {
  readonly folder = mkdtempSync(join(tmpdir(), 'coding-events-server-'));
  private readonly options = { ...ACCOUNT, cwd: this.folder, env: { PATH } };

  constructor() {
    this.hand(this.folder);
    onCleanup(() => rmSync(this.folder, { recursive: true, force: true }));
  }

  write(name: string, text: string) {
    writeFileSync(join(this.folder, name), text, { mode: 0o600 });
    return this.hand(join(this.folder, name));
  }

  run(program: string, ...args: string[]) {
    execFileSync(program, args, { ...this.options, stdio: 'pipe' });
  }

  /** Resolves once `probe` has succeeded. The signal is the one that stops the program at once. */
  async serve([program, ...args]: string[], signal: NodeJS.Signals, probe: () => Promise<unknown>) {
    const child = spawn(program, args, { ...this.options, stdio: ['ignore', 'ignore', 'pipe'] });
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    await once(child, 'spawn');
    const ended = once(child, 'exit');
    onCleanup(() => (child.kill(signal), ended));
    await eventually(() => {
      if (child.exitCode !== null) throw new Error(`${program} did not start: ${log}`);
      return probe().then(
        () => true,
        () => false,
      );
    });
  }

  private hand(path: string) {
    if (ACCOUNT) chownSync(path, ACCOUNT.uid, ACCOUNT.gid);
    return path;
  }
}

export function certificateFor(name: string) {
  return generate([{ name: 'commonName', value: name }], {
    algorithm: 'sha256',
    extensions: [
      { name: 'basicConstraints', cA: true },
      { name: 'subjectAltName', altNames: [{ type: 2, value: name }] },
    ],
  });
}

async function addCertificate(home: ServerHome) {
  const { cert, private: key } = await certificateFor('localhost');
  return { certificate: home.write('server.crt', cert), key: home.write('server.key', key) };
}

/** With TLS for the name `localhost`. Any user but `postgres` and those of `rules` needs a SCRAM password. */
export async function startPostgres(...rules: string[]) {
  const [home, port] = [new ServerHome(), await freePort()];
  const { certificate, key } = await addCertificate(home);
  home.run('initdb', '--pgdata=data', '--username=postgres', '--encoding=UTF8', '--no-locale', '--no-sync');
  const access = [
    'local all all trust',
    'host all postgres all trust',
    ...rules,
    'host all all all scram-sha-256',
  ];
  const settings = {
    port,
    listen_addresses: '127.0.0.1',
    unix_socket_directories: home.folder,
    hba_file: home.write('hba.conf', access.join('\n')),
    ssl: 'on',
    ssl_cert_file: certificate,
    ssl_key_file: key,
    fsync: 'off',
  };
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  await home.serve(['postgres', '-D', 'data', ...flags], 'SIGQUIT', () => runSql(url, 'SELECT 1'));
  return { url, port, certificate, socket: home.folder };
}

/** With TLS for the name `localhost`. */
export async function startMariaDb() {
  const [home, port] = [new ServerHome(), await freePort()];
  const { certificate, key } = await addCertificate(home);
  const socket = join(home.folder, 'socket');
  const shared = ['--no-defaults', `--datadir=${home.folder}/data`, '--innodb-log-file-size=4M'];
  home.run('mariadb-install-db', ...shared, '--auth-root-authentication-method=normal', '--skip-test-db');
  const url = `mysql://root@127.0.0.1:${port}/mysql`;
  const flags = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${socket}`];
  const tls = [`--ssl-cert=${certificate}`, `--ssl-key=${key}`];
  await home.serve(['mariadbd', ...shared, ...flags, ...tls], 'SIGKILL', () => runSql(url, 'SELECT 1'));
  return { url, port, certificate, socket };
}

/** In front of one database, with PgBouncer's defaults but for the mode and the size. Gives the URL to use. */
export async function startPgBouncer(databaseUrl: string, mode: string, serverConnections: number) {
  const [home, port] = [new ServerHome(), await freePort()];
  const { hostname, port: serverPort, username, password } = new URL(databaseUrl);
  const users = home.write('users.txt', `"${username}" "${decodeURIComponent(password)}"\n`);
  const settings = home.write(
    'pgbouncer.ini',
    [
      '[databases]',
      `* = host=${hostname} port=${serverPort || 5432}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = trust',
      `auth_file = ${users}`,
      `pool_mode = ${mode}`,
      `default_pool_size = ${serverConnections}`,
    ].join('\n'),
  );
  const url = Object.assign(new URL(databaseUrl), { hostname: '127.0.0.1', port }).href;
  await home.serve(['pgbouncer', settings], 'SIGKILL', () => runSql(url, 'SELECT 1'));
  return url;
}
