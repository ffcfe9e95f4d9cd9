import { hash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MysqlQueryRunner } from 'typeorm/driver/mysql/MysqlQueryRunner';
import { PostgresQueryRunner } from 'typeorm/driver/postgres/PostgresQueryRunner';
import { parseDatabaseUrl, type ServerTarget } from '../../src/config/database-url';
import { connect, withConnection } from '../../src/database/connect';
import { migrate } from '../../src/database/migrate';

// On a server, four fifths of a migration's time go into reading the catalog. So the statements that the
// migrations write are recorded once, and played back into each new database.

const ROOT = join(__dirname, '../..');
const WRITES = /^\s*(CREATE|ALTER|DROP|COMMENT|INSERT|UPDATE|DELETE)\b/i;

type Statement = [text: string, values?: unknown[]];

let recordingFile: string | undefined;

/** Named after all that decides what is recorded. */
function recordingFor({ kind, host, port }: ServerTarget) {
  const folder = join(ROOT, 'src/database');
  const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => join(folder, file));
  const texts = [...sources.sort(), join(ROOT, 'package.json'), __filename].map((file) =>
    readFileSync(file, 'utf8'),
  );
  return join(ROOT, 'node_modules/.cache/migrations', hash('sha256', [kind, host, port, ...texts].join()));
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
  const file = (recordingFile ??= recordingFor(target));
  if (!existsSync(file)) {
    const draft = `${file}.${randomUUID()}`;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, JSON.stringify(await record(target)));
    return renameSync(draft, file);
  }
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
