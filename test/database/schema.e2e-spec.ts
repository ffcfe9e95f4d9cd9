import { readFileSync } from 'node:fs';
import { DataSource } from 'typeorm';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { migrate } from '../../src/database/migrate';
import { MIGRATIONS } from '../../src/database/migrations';
import { createAspNetDatabase } from '../support/aspnet';
import { times } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

it('has migrations that agree with the entities', async () => {
  const database = (await (await Site.create()).start()).app.get(DataSource);
  const { upQueries } = await database.driver.createSchemaBuilder().log();
  expect(upQueries.map(({ query }) => query)).toEqual([]);
  expect(database.entityMetadatas.length).toBeGreaterThan(0);
  expect(database.options.synchronize).toBeFalsy();
});

it('can run every migration again, as MySQL does after a crash', async () => {
  const site = await Site.create();
  const event = await (await site.start()).createEvent({ tags: ['Rust'] });
  await site.sql('DELETE FROM coding_events_migrations');
  expect(await (await site.start()).read('/api/events')).toEqual([event]);
});

it('opens events from before people existed, as events with no owner, with their tags and next id', async () => {
  const site = await Site.create({ AUTH_SECRET });
  await migrate(parseDatabaseUrl(site.databaseUrl), MIGRATIONS.slice(0, 2));
  const insert = (uid) => `INSERT INTO events
    (version, span, starts_at, ends_at, first_day, last_day, likeness, edits, uid, title, date, created_at, updated_at, search_text, description)
    VALUES (1, 0, 0, 0, 0, 0, 0, 0, '00000000-0000-4000-8000-00000000000${uid}', 'An older event', '1970-01-01',
      '2020-01-01T00:00:00.000Z', '2020-01-01T00:00:00.000Z', '', '🦀')`;
  await site.sql(
    insert(1),
    insert(2),
    'DELETE FROM events WHERE id = 2',
    "INSERT INTO tags (name, folded_name) VALUES ('Rust', 'rust')",
    'INSERT INTO event_tags VALUES (1, 1)',
  );

  const api = await site.start();
  const [sam, admin] = [await signIn(api, 'sam'), await signIn(api, 'admin', { admin: true })];
  expect(await api.read('/api/events')).toMatchObject([
    { id: 1, description: '🦀', tags: ['Rust'], going: 0 },
  ]);
  expect(await admin.read('/api/events/1/members')).toEqual([]);
  expect((await sam.patch('/api/events/1', {})).status).toBe(403);
  expect((await sam.createEvent()).id).toBe(3);
});

it('comes up four times at once on an empty database', async () => {
  const site = await Site.create();
  const instances = await times(4, () => site.spawn());
  for (const instance of instances) await instance.createEvent();
  expect(await instances[0].read('/api/events')).toHaveLength(4);
  expect(await site.sql('SELECT name FROM coding_events_migrations')).toHaveLength(MIGRATIONS.length);
});

it('refuses a database from a newer release, untouched', async () => {
  const site = await Site.create();
  await migrate(parseDatabaseUrl(site.databaseUrl), MIGRATIONS.slice(0, 1));
  await site.sql(
    "INSERT INTO coding_events_migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')",
  );
  await expect(site.start()).rejects.toThrow('written by a newer release');
  expect(await site.sql('SELECT name FROM coding_events_migrations')).toHaveLength(2);
});

it('refuses the ASP.NET service’s database, untouched, and names import', async () => {
  const site = new Site();
  const file = await createAspNetDatabase(site, [[1, 'A title', '', '2020-10-31 00:00:00']]);
  const bytes = () => ['', '-wal'].map((suffix) => readFileSync(file + suffix));
  const before = bytes();
  await expect(site.start({ DATABASE_URL: 'Data Source=sqlite.db;' })).rejects.toThrow(
    `coding-events import ${file}`,
  );
  expect(bytes()).toEqual(before);
});

it('writes SQLite with WAL, synchronous=FULL and foreign keys', async () => {
  const database = (await new Site({ PORT: '0' }).start()).app.get(DataSource);
  const pragmas = await database.transaction((tx) =>
    tx.query('SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_foreign_keys'),
  );
  expect(pragmas).toEqual([{ journal_mode: 'wal', synchronous: 2, foreign_keys: 1 }]);
});
