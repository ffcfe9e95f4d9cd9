import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { newSqliteUrl } from '../support/databases.mjs';
import { post } from '../support/measure.mjs';
import { newFolder, startServer, startService } from '../support/processes.mjs';
import { introduce, ownTokens, providerTokens, signed } from '../support/sign-in.mjs';
import { commonRequests, PAGE_SIZE, SERVICE_REQUESTS } from '../support/workloads.mjs';

const PEERS = process.env.BENCH_PEERS ?? join(homedir(), '.cache', 'coding-events-bench');
const MANIFEST = {
  dependencies: { 'json-server': '1.0.0-beta.15', 'soul-cli': '0.8.2' },
  allowScripts: { bcrypt: true, 'better-sqlite3': true, '@scarf/scarf': false },
  scarfSettings: { enabled: false },
};

export function installPeers() {
  if (existsSync(join(PEERS, 'node_modules', '.package-lock.json'))) return;
  mkdirSync(PEERS, { recursive: true });
  writeFileSync(join(PEERS, 'package.json'), JSON.stringify(MANIFEST));
  execFileSync('npm', ['install', '--prefix', PEERS, '--no-audit', '--no-fund'], { stdio: ['ignore', 2, 2] });
}

const peer = (script) => [
  '--require',
  join(import.meta.dirname, 'loopback-only.cjs'),
  join(PEERS, 'node_modules', script),
];
const asCell = (value) => (typeof value === 'object' && value !== null ? JSON.stringify(value) : value);
const asRow = (event) =>
  Object.fromEntries(Object.entries(event).map(([name, value]) => [name, asCell(value)]));

function folderWithJson(events) {
  const cwd = newFolder();
  mkdirSync(join(cwd, 'public'));
  writeFileSync(join(cwd, 'db.json'), JSON.stringify({ events }));
  return cwd;
}

function folderWithTable(events) {
  const cwd = newFolder();
  const Database = createRequire(join(PEERS, 'package.json'))('better-sqlite3');
  const database = new Database(join(cwd, 'soul.db'));
  const fields = Object.keys(events[0]).filter((name) => name !== 'id');
  database.exec(`CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, ${fields})`);
  const insert = database.prepare(`INSERT INTO events VALUES (@id, ${fields.map((name) => `@${name}`)})`);
  database.transaction(() => events.forEach((event) => insert.run(asRow(event))))();
  database.close();
  return cwd;
}

const OWN_TOKENS = await ownTokens();

function signedRequests(signIn, workloads = Object.keys(SERVICE_REQUESTS)) {
  return Object.fromEntries(workloads.map((name) => [name, signed(SERVICE_REQUESTS[name], signIn)]));
}

function service(signIn, { workloads, nodeArgs } = {}) {
  return {
    requests: signedRequests(signIn, workloads),
    async start({ file }) {
      const url = newSqliteUrl();
      copyFileSync(file, url.slice('sqlite:'.length));
      return introduce(await startService(url, { env: signIn.env, nodeArgs }), signIn);
    },
  };
}

/** Each contender starts on a fresh copy of the same events, from the service's database file or from JSON. */
export const CONTENDERS = {
  'This service': service(OWN_TOKENS),
  'With RS256': service(await providerTokens(), { workloads: ['one', 'page', 'create', 'mixed'] }),
  // This contender also runs a read workload first, so that it is as warmed up as the others.
  'With no log': service(OWN_TOKENS, {
    workloads: ['one', 'mixed', 'create'],
    nodeArgs: ['--require', join(import.meta.dirname, 'no-log.cjs')],
  }),
  'json-server': {
    isPeer: true,
    requests: commonRequests({
      getOne: (id) => `/events/${id}`,
      getPage: (page) => `/events?_page=${page + 1}&_per_page=${PAGE_SIZE}`,
      create: (event) => post('/events', event),
    }),
    start: ({ events }) =>
      startServer((port) => [...peer('json-server/lib/bin.js'), 'db.json', '--port', port], {
        cwd: folderWithJson(events.map((event) => ({ ...event, id: String(event.id) }))),
        env: { NODE_ENV: 'production' },
      }),
  },
  'soul-cli': {
    isPeer: true,
    requests: commonRequests({
      getOne: (id) => `/api/tables/events/rows/${id}`,
      getPage: (page) => `/api/tables/events/rows?_limit=${PAGE_SIZE}&_page=${page + 1}`,
      create: (event) => post('/api/tables/events/rows', { fields: asRow(event) }),
    }),
    start: ({ events }) =>
      startServer((port) => [...peer('soul-cli/src/server.js'), '-d', 'soul.db', '-p', port], {
        cwd: folderWithTable(events),
        env: { NODE_ENV: 'production' },
        stderr: 'pipe',
      }),
  },
  'Bare Fastify': {
    requests: signedRequests(OWN_TOKENS),
    start: ({ events }) =>
      startServer((port) => [join(import.meta.dirname, 'bare-fastify.mjs'), port], {
        cwd: folderWithJson(events),
      }),
  },
};
