import { DataSource } from 'typeorm';
import { writtenTables } from '../../src/changes/written-tables';
import { Tag } from '../../src/tags/tag.entity';
import { type Service, startService } from '../support/site';

let api: Service;
let event;
beforeAll(async () => {
  api = await startService();
  event = await api.createEvent({ tags: ['Rust'] });
});

it('refuses to rename or delete a tag through its repository', async () => {
  const tags = api.app.get(DataSource).getRepository(Tag);
  await expect(tags.update(1, { name: 'Go' })).rejects.toThrow('change tags through TagsService');
  await expect(tags.delete(1)).rejects.toThrow('change tags through TagsService');
  expect(await api.read(event.links.self)).toEqual(event);
});

it('lets a module add a tag, which changes no event', async () => {
  await api.app.get(DataSource).getRepository(Tag).insert({ name: 'Update', foldedName: 'update' });
  expect(await api.read('/api/tags')).toHaveLength(2);
});

it.each([
  "INSERT INTO tags (id, name) VALUES (1, 'Go') ON CONFLICT (id) DO UPDATE SET name = 'Go'",
  "/* it's a fix */ UPDATE events SET title = 'Changed'",
  "-- a fix\nUPDATE /* all */ Events SET title = 'Changed'",
  'WITH old AS (SELECT id FROM events) DELETE FROM events WHERE id IN (SELECT id FROM old)',
  'WITH gone AS (DELETE FROM event_tags RETURNING 1) SELECT * FROM gone',
  "UPDATE OR IGNORE main.[tags] SET name = 'Go'",
  'UPDATE ONLY "public"."events" SET going = 1',
  'DELETE e FROM `events` e',
  'SELECT 1; TRUNCATE memberships',
])('refuses %s', async (statement) => {
  await expect(api.app.get(DataSource).query(statement)).rejects.toThrow('would slip past the log');
  expect(await api.read(event.links.self)).toEqual(event);
});

it.each([
  ["INSERT INTO notes (text) VALUES ('update events; it''s done')", ['notes']],
  ['INSERT INTO notes (id) SELECT id FROM events', ['notes']],
  ['INSERT INTO notes (events) VALUES (1) ON DUPLICATE KEY UPDATE events = 2', ['notes']],
  ['UPDATE notes SET text = replace(tags, 1, 2)', ['notes']],
  ['/* delete from events */ SELECT id FROM events FOR UPDATE OF events', []],
])('finds no write to a guarded table in %s', (statement, tables) => {
  expect(writtenTables(statement)).toEqual(tables);
});
