import { hash, randomUUID } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { MysqlQueryRunner } from 'typeorm/driver/mysql/MysqlQueryRunner';
import { PostgresQueryRunner } from 'typeorm/driver/postgres/PostgresQueryRunner';
import { parseDatabaseUrl, type ServerTarget } from '../../src/config/database-url';
import { connect, withConnection } from '../../src/database/connect';
import { migrate } from '../../src/database/migrate';

// Migrating an empty database takes longer than most tests. So the migrations run once, and the result is kept in
// node_modules/.cache: for SQLite as a file to copy, and for a server as a list of statements to play back.

const ROOT = join(__dirname, '../..');
const WRITES = /^\s*(CREATE|ALTER|DROP|COMMENT|INSERT|UPDATE|DELETE)\b/i;

type Statement = [text: string, values?: unknown[]];

let sourcesDigest: string | undefined;

function digestSources() {
  const folder = join(ROOT, 'src/database');
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => join(folder, file));
  const files = [...sources.sort(), join(ROOT, 'package.json'), __filename];
  return hash('sha256', files.map((file) => readFileSync(file, 'utf8')).join());
}

/** The path of a cached file, which `write` makes if it is missing. A change in src/database makes a new one. */
async function cached(name: string, write: (file: string) => Promise<void>) {
  sourcesDigest ??= digestSources();
  const file = join(ROOT, 'node_modules/.cache/migrations', hash('sha256', name + sourcesDigest));
  if (!existsSync(file)) {
    // Another worker must never see a file that is half written.
    const draft = `${file}.${randomUUID()}`;
    mkdirSync(dirname(file), { recursive: true });
    await write(draft);
    renameSync(draft, file);
  }
  return file;
}

/** Writes a SQLite database with no data, as the migrations would. */
export async function makeSqliteReady(file: string) {
  copyFileSync(await cached('sqlite', (draft) => migrate(parseDatabaseUrl(`sqlite:${draft}`))), file);
}

async function record(target: ServerTarget) {
  const { prototype } = target.kind === 'postgres' ? PostgresQueryRunner : MysqlQueryRunner;
  const query = jest.spyOn(prototype as PostgresQueryRunner, 'query');
  const unqualified = (text: string) => text.replaceAll(`\`${target.database}\`.`, '');
  try {
    await migrate(target);
    return query.mock.calls
      .filter(
        (_call, index) =>
          (query.mock.contexts[index] as PostgresQueryRunner).connection.options.database === target.database,
      )
      .flatMap(([text, values]): Statement[] =>
        WRITES.test(text) ? [[unqualified(text), values ?? []]] : [],
      );
  } finally {
    query.mockRestore();
  }
}

/** Leaves an empty database on the server of TEST_DATABASE_URL as the migrations would. */
export async function makeReady(url: string) {
  const target = parseDatabaseUrl(url) as ServerTarget;
  let isMigrated = false;
  const file = await cached(`${target.kind}://${target.host}:${target.port}`, async (draft) => {
    writeFileSync(draft, JSON.stringify(await record(target)));
    isMigrated = true;
  });
  if (isMigrated) return;
  const statements: Statement[] = JSON.parse(readFileSync(file, 'utf8'));
  await withConnection(connect(target, 'maintain'), (database) =>
    database.transaction(async (tx) => {
      for (const statement of statements) await tx.query(...statement);
    }),
  );
}

/** Tests of the database itself, and any file that speaks of migrating, get empty databases. */
export function mayBeReady() {
  const { testPath = '' } = expect.getState();
  const isAboutDatabases = /test[/\\](database|faults|nest|servers)[/\\]/.test(testPath);
  return !isAboutDatabases && !/migrat/i.test(readFileSync(testPath, 'utf8'));
}
