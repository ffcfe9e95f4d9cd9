import type { Type } from '@nestjs/common';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { globalAgent } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Settings } from '../../src/config/settings';
import { loadSettings } from '../../src/config/configuration';
import type { Surroundings } from '../../src/config/surroundings';
import { createApp } from '../../src/create-app';
import { listen } from '../../src/http/listen';
import { onCleanup } from './cleanup';
import { Client } from './client';
import { Command } from './command';
import { createServerDatabase, runSql } from './databases';
import { makeSqliteReady, mayBeReady } from './databases-ready';

type Env = Record<string, string | undefined>;
export type Service = Awaited<ReturnType<Site['start']>>;

/** One installation: a folder that is also the home, with its environment. It shares nothing with others. */
export class Site {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'coding-events-test-')));
  readonly env: Env;
  /** The built command of another checkout, in place of this one's. */
  main?: string;

  /** With no setting but those given. */
  constructor(env: Env = {}) {
    this.env = { HOME: this.folder, ...env };
    onCleanup(() => rmSync(this.folder, { recursive: true, force: true }));
  }

  /** With an empty database: on the server of TEST_DATABASE_URL, or else on SQLite. */
  static async create(env: Env = {}, server = process.env.TEST_DATABASE_URL) {
    const site = new Site({ PORT: '0', LOG_LEVEL: 'error', ...env });
    if (server && !server.startsWith('sqlite')) {
      site.env.DATABASE_URL = await createServerDatabase(server);
    } else {
      site.env.DATABASE_URL = `sqlite:${site.path('events.sqlite')}`;
      if (mayBeReady()) await makeSqliteReady(site.path('events.sqlite'));
    }
    return site;
  }

  get databaseUrl() {
    return this.env.DATABASE_URL as string;
  }

  /** What a command says first, on standard error. */
  get databaseNotice() {
    const [, scheme, file] = /^(\w+):(.*)/.exec(this.databaseUrl) ?? [];
    const server = scheme.startsWith('postgres') ? 'PostgreSQL' : 'MySQL or MariaDB';
    return `database: ${scheme === 'sqlite' ? file : server}\n`;
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, content: string | Buffer) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  sql(...statements: string[]) {
    return runSql(this.databaseUrl, ...statements);
  }

  settings(env: Env = {}, more: Partial<Surroundings> = {}) {
    return loadSettings({ ...this.surroundings(env), ...more });
  }

  /** The real application, inside the test's process. */
  async start(env: Env = {}, more: Partial<Surroundings> = {}, root?: Type) {
    const app = await createApp({ ...this.surroundings(env), ...more }, root);
    const listener = await listen(app, app.get(Settings));
    let stopping;
    const stop = (signal?: string) => (stopping ??= listener.stop(signal));
    // The service would give the client's idle connections a moment.
    onCleanup(() => (globalAgent.destroy(), stop()));
    return Object.assign(new Client(listener.url), { app, stop });
  }

  /** The real application, as a process of its own. */
  async spawn(env: Env = {}, args: string[] = []) {
    const command = this.launch(args, env);
    return Object.assign(new Client(await command.listening()), { command });
  }

  launch(args: string[], env: Env = {}, input?: string | Buffer) {
    return new Command(args, this.surroundings(env), input, this.main);
  }

  run(args: string[], env: Env = {}, input?: string | Buffer) {
    return this.launch(args, env, input).ended;
  }

  private surroundings(env: Env) {
    return { cwd: this.folder, env: { ...this.env, ...env } };
  }
}

export async function startService(env: Env = {}) {
  return (await Site.create(env)).start();
}
