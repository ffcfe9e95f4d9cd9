import fs, { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { backUp } from '../../src/database/backup/backup';
import { restore } from '../../src/database/backup/restore';
import { migrate } from '../../src/database/migrate';
import { MIGRATIONS } from '../../src/database/migrations';
import { ID, Migration, reference } from '../../src/database/migrations/schema';
import { onCleanup } from '../support/cleanup';
import { EVENT } from '../support/client';
import { runSql } from '../support/databases';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

let source: Site;
let target: Site;
let file: string;
beforeEach(async () => {
  [source, target] = [await Site.create({ AUTH_SECRET }), await Site.create({ AUTH_SECRET })];
  file = source.path('backup.sqlite');
});

const targetOf = (site: Site) => parseDatabaseUrl(site.databaseUrl);

it('carries events, tags, people, memberships, signups, keys, origins and next ids', async () => {
  const api = await source.start();
  const owner = await signIn(api, 'owner');
  const { links } = await owner.with({ 'idempotency-key': 'key' }).createEvent({ capacity: 1, tags: ['🦀'] });
  const questions = [{ name: 'pet', label: 'Your pet?', type: 'text', required: true }];
  await owner.put(`${links.self}/signup`, { note: 'Ring the 🔔', questions });
  for (const name of ['ada', 'sam'])
    await (await signIn(api, name)).post(links.members, { answers: { pet: '🦀' } });
  expect((await owner.put(`${links.members}/2/arrival`)).status).toBe(204);
  const imported = [{ ...EVENT, uid: 'from-elsewhere' }];
  await owner.import(imported, 'application/json');
  await owner.delete((await owner.createEvent()).links.self);

  expect(await source.run(['backup', 'backup.sqlite'])).toMatchObject({
    status: 0,
    stderr: source.databaseNotice,
  });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const bytes = readFileSync(file);
  expect(await target.run(['restore', file])).toMatchObject({ status: 0, stderr: target.databaseNotice });
  expect(readFileSync(file).equals(bytes)).toBe(true);
  expect(readdirSync(source.folder).filter((name) => name.startsWith('backup'))).toEqual(['backup.sqlite']);

  const restored = await signIn(await target.start(), 'owner');
  for (const path of ['/api/events', '/api/events.ics', '/api/tags', links.members, `${links.self}/signup`])
    expect(await restored.read(path)).toEqual(await owner.read(path));
  expect(
    (await restored.with({ 'idempotency-key': 'key' }).createEvent({ capacity: 1, tags: ['🦀'] })).id,
  ).toBe(1);
  expect((await restored.import(imported, 'application/json')).body.unchanged).toBe(1);
  expect((await restored.createEvent()).id).toBe(4);
});

it('syncs the file before it takes its name, and then the folder', async () => {
  await migrate(targetOf(source));
  const synced: [inode: number, isNamed: boolean][] = [];
  const { fsyncSync } = fs;
  jest.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
    synced.push([fs.fstatSync(descriptor).ino, existsSync(file)]);
    fsyncSync(descriptor);
  });
  await backUp(targetOf(source), file);
  expect(synced).toEqual([
    [statSync(file).ino, false],
    [statSync(source.folder).ino, true],
  ]);
});

it('never overwrites a file or a database that has data', async () => {
  await (await signIn(await source.start(), 'sam')).createEvent();
  await backUp(targetOf(source), file);
  expect(await source.run(['backup', file])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('exists already'),
  });
  expect(await source.run(['restore', file])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('has data already'),
  });
});

it('refuses to back up nothing, or to restore what is no backup', async () => {
  await expect(backUp(targetOf(source), file)).rejects.toThrow(/no such file|is empty/);
  expect(existsSync(file)).toBe(false);
  await expect(restore(file, targetOf(target))).rejects.toThrow('no such file');
  await expect(restore(source.write('notes.txt', 'text '.repeat(500)), targetOf(target))).rejects.toThrow(
    'notes.txt is not a SQLite database',
  );
});

it('restores the backup of an earlier schema', async () => {
  await migrate(targetOf(source), MIGRATIONS.slice(0, 2));
  await source.sql("INSERT INTO tags (name, folded_name) VALUES ('Rust', 'rust')");
  await backUp(targetOf(source), file);
  await restore(file, targetOf(target));
  expect(await (await target.start()).read('/api/tags')).toMatchObject([{ id: 1, name: 'Rust' }]);
});

it('includes a table that a later migration adds', async () => {
  class Albums9000000000000 extends Migration {
    async change(schema) {
      await schema.createTable({
        name: 'albums',
        columns: [
          ID,
          { name: 'tag_id', type: 'integer' },
          { name: 'is_open', type: 'boolean' },
          { name: 'note', type: 'text' },
        ],
        foreignKeys: [reference('albums_tag', 'tag_id', 'tags', 'CASCADE')],
      });
    }
  }
  MIGRATIONS.push(Albums9000000000000);
  onCleanup(() => MIGRATIONS.pop());
  await migrate(targetOf(source));
  await source.sql(
    "INSERT INTO tags (name, folded_name) VALUES ('Rust', 'rust')",
    "INSERT INTO albums (tag_id, is_open, note) VALUES (1, TRUE, '🦀')",
  );
  await backUp(targetOf(source), file);
  await restore(file, targetOf(target));
  expect(await target.sql('SELECT id, tag_id, note FROM albums WHERE is_open')).toEqual([
    { id: 1, tag_id: 1, note: '🦀' },
  ]);
});

it('takes a database with nothing but bookkeeping for empty, and replaces the bookkeeping', async () => {
  class Leases9000000000000 extends Migration {
    async change(schema, runner) {
      await schema.createTable({
        name: 'lease_state',
        columns: [
          { name: 'name', type: 'varchar', length: '20', isPrimary: true },
          { name: 'place', type: 'integer' },
        ],
      });
      await runner.query("INSERT INTO lease_state VALUES ('seeded', 0)");
    }
  }
  MIGRATIONS.push(Leases9000000000000);
  onCleanup(() => MIGRATIONS.pop());
  for (const site of [source, target]) await migrate(targetOf(site));
  await source.sql('UPDATE lease_state SET place = 7');
  await target.sql("INSERT INTO lease_state VALUES ('running', 1)");
  await backUp(targetOf(source), file);
  await restore(file, targetOf(target));
  expect(await target.sql('SELECT * FROM lease_state')).toEqual([{ name: 'seeded', place: 7 }]);
});

describe('a backup that is not as it was written', () => {
  let bytes: Buffer;
  beforeEach(async () => {
    await (await signIn(await source.start(), 'sam')).createEvent({ tags: ['Rust'] });
    await backUp(targetOf(source), file);
    bytes = readFileSync(file);
  });

  async function expectRefusal(content: Buffer, reason: RegExp) {
    await expect(restore(source.write('spoilt.sqlite', content), targetOf(target))).rejects.toThrow(reason);
  }
  async function expectNothingWritten() {
    await expect(target.sql('SELECT * FROM coding_events_migrations')).rejects.toThrow();
  }
  async function edited(...statements: string[]) {
    await runSql(`sqlite:${source.write('edited.sqlite', bytes)}`, ...statements);
    return readFileSync(source.path('edited.sqlite'));
  }

  it('is refused when it is cut short, by a byte or by pages', async () => {
    for (const length of [1, 50, 100, 4096, bytes.length - 4096, bytes.length - 100, bytes.length - 1])
      await expectRefusal(bytes.subarray(0, length), /spoilt.sqlite is cut short, and nothing was restored/);
    await expectNothingWritten();
  });

  it('is refused when a row, a next id, a table or the checksum has changed', async () => {
    const flipped = Buffer.from(bytes);
    flipped[bytes.indexOf('open-source')] ^= 1;
    await expectRefusal(flipped, /checksum differs/);
    for (const statement of [
      "UPDATE events SET title = 'Another title'",
      'DELETE FROM event_tags',
      'UPDATE sqlite_sequence SET seq = 0',
      'ALTER TABLE tags RENAME COLUMN name TO label',
      'DROP TABLE idempotency_keys',
      'DELETE FROM coding_events_migrations WHERE id > 1',
      'DELETE FROM coding_events_backup',
      'DROP TABLE coding_events_backup',
    ])
      await expectRefusal(await edited(statement), /checksum differs/);
    await expectNothingWritten();
  });

  it('is checked as far as SQLite can when it never had a checksum', async () => {
    const plain = await edited('DROP TABLE coding_events_backup', 'PRAGMA application_id = 0', 'VACUUM');
    await expectRefusal(plain.subarray(0, -1), /is cut short/);
    for (const page of [1, plain.length / 4096 - 1])
      await expectRefusal(
        Buffer.from(plain).fill(0, page * 4096, (page + 1) * 4096),
        /is damaged, and nothing/,
      );
    await expectNothingWritten();
    await restore(source.write('plain.sqlite', plain), targetOf(target));
    expect(await target.sql('SELECT name FROM tags')).toEqual([{ name: 'Rust' }]);
  });

  it('is an ordinary database once the service has run on it', async () => {
    const api = await source.start({ DATABASE_URL: `sqlite:${file}` });
    await (await signIn(api, 'sam')).createEvent();
    await api.stop();
    expect(await restore(file, targetOf(target))).toEqual([]);
    expect(await target.sql('SELECT id FROM events')).toHaveLength(2);
  });
});
