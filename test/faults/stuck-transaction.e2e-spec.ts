import { DataSource } from 'typeorm';
import { Tag } from '../../src/tags/tag.entity';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

it('fails a write that waits for its own transaction on SQLite, and ends a transaction that was forgotten', async () => {
  const api = await (await Site.create({ LOG_LEVEL: 'silent' }, 'sqlite')).start();
  const database = api.app.get(DataSource);
  const runner = database.createQueryRunner();
  await runner.startTransaction();
  await runner.manager.insert(Tag, { name: 'Forgotten', foldedName: 'forgotten' });
  await expect(database.manager.insert(Tag, { name: 'Go', foldedName: 'go' })).rejects.toThrow(
    'write through its manager',
  );

  await eventually(async () => (await api.post('/api/tags', { name: 'Rust' })).status === 201);
  await expect(runner.commitTransaction()).rejects.toThrow('holds the database');
  expect(await api.read('/api/tags')).toMatchObject([{ name: 'Rust' }]);
});
