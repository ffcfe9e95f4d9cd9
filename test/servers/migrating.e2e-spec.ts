import { parseDatabaseUrl } from '../../src/config/database-url';
import { connect, disconnect } from '../../src/database/connect';
import { migrate } from '../../src/database/migrate';
import { MIGRATIONS } from '../../src/database/migrations';
import { Migration } from '../../src/database/migrations/schema';
import { onCleanup } from '../support/cleanup';
import { SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { eventually } from '../support/waiting';

it.each(Object.entries(SERVERS))(
  'lets a running instance go on while a migration cannot lock a table on %s, and migrates later',
  async (_name, server) => {
    const site = await Site.create({}, server);
    const target = parseDatabaseUrl(site.databaseUrl);
    const api = await site.start();
    const report = await connect(target, 'maintain');
    onCleanup(() => disconnect(report));
    const reader = report.createQueryRunner();
    await reader.startTransaction();
    await reader.query('SELECT * FROM events');

    let attempts = 0;
    class Notes9000000000000 extends Migration {
      async change(schema) {
        attempts++;
        await schema.addColumns('tags', [{ name: 'note', type: 'integer', isNullable: true }]);
        await schema.addColumns('events', [{ name: 'note', type: 'integer', isNullable: true }]);
      }
    }
    const warn = jest.spyOn(console, 'error').mockImplementation();
    const migrating = migrate(target, [...MIGRATIONS, Notes9000000000000]);
    await eventually(async () => (await api.createEvent({ tags: ['Rust'] }), attempts > 1));
    expect(warn.mock.calls).toEqual([[expect.stringContaining('is in use; trying again')]]);

    await reader.commitTransaction();
    await reader.release();
    await migrating;
    expect(await site.sql('SELECT note FROM tags UNION SELECT note FROM events')).toEqual([{ note: null }]);
  },
);

it('migrates MySQL without the hash functions that version 9.6 has dropped', async () => {
  const { MysqlQueryRunner } = await import('typeorm/driver/mysql/MysqlQueryRunner');
  const query = jest.spyOn(MysqlQueryRunner.prototype, 'query');
  await (await (await Site.create({}, SERVERS.MariaDB)).start()).createEvent();
  const statements = query.mock.calls.map(([text]) => text).join('\n');
  expect(statements).toContain('GET_LOCK(');
  expect(statements).not.toMatch(/\b(MD5|SHA1?)\(/i);
});
