// Nest's chapter on TypeORM, and what must hold beneath it on all three databases.
import { getRepositoryToken, TypeOrmModule } from '@nestjs/typeorm';
import {
  Column,
  DataSource,
  Entity,
  type MigrationInterface,
  PrimaryGeneratedColumn,
  type QueryRunner,
  type Repository,
  Table,
} from 'typeorm';
import { UNRESTRICTED } from '../../src/auth/caller';
import { MIGRATIONS } from '../../src/database/migrations';
import { CodingEvent } from '../../src/events/event.entity';
import { EventsService } from '../../src/events/events.service';
import { EVENT, times } from '../support/client';
import { type Service, Site } from '../support/site';
import { sleep } from '../support/waiting';
import { appWith } from './with-module';

@Entity()
class Badge {
  @PrimaryGeneratedColumn()
  id: number;

  @Column({ unique: true, length: 50 })
  name: string;
}

class Badges1900000000000 implements MigrationInterface {
  name = 'Badges1900000000000';

  async up(runner: QueryRunner) {
    const columns = [
      {
        name: 'id',
        type: 'integer',
        isPrimary: true,
        isGenerated: true,
        generationStrategy: 'increment' as const,
      },
      { name: 'name', type: 'varchar', length: '50', isUnique: true },
    ];
    await runner.createTable(new Table({ name: 'badge', columns }));
    await runner.manager.transaction((tx) => tx.query("INSERT INTO badge (name) VALUES ('seed')"));
  }

  async down(runner: QueryRunner) {
    await runner.dropTable('badge');
  }
}
MIGRATIONS.push(Badges1900000000000);

let site: Site;
let api: Service;
let database: DataSource;
let badges: Repository<Badge>;
beforeAll(async () => {
  site = await Site.create();
  api = await site.start({}, {}, appWith({ imports: [TypeOrmModule.forFeature([Badge])] }));
  [database, badges] = [api.app.get(DataSource), api.app.get(getRepositoryToken(Badge))];
  expect(await stored()).toEqual(['seed']);
});
beforeEach(() => database.query('DELETE FROM badge'));

/** As another process sees them. */
const stored = async () => (await site.sql('SELECT name FROM badge')).map(({ name }) => name).sort();
const refusal = new Error('changed its mind');

it('saves, updates and removes through a repository', async () => {
  const [gold, tin] = await badges.save([{ name: 'gold' }, { name: 'tin' }]);
  await badges.insert({ name: 'lead' });
  expect((await badges.update(gold.id, { name: 'silver' })).affected).toBe(1);
  await badges.remove(tin);
  expect(await stored()).toEqual(['lead', 'silver']);
});

it('commits and rolls back through a query runner, also one that is released too early', async () => {
  for (const end of ['commitTransaction', 'rollbackTransaction', 'release']) {
    const runner = database.createQueryRunner();
    await runner.connect();
    await runner.startTransaction('READ COMMITTED');
    await runner.manager.save(Badge, { name: end });
    await runner[end]();
    await runner.release();
  }
  await times(25, (index) => badges.insert({ name: `after ${index}` }));
  const names = await stored();
  expect([names.length, names.at(-1)]).toEqual([26, 'commitTransaction']);
});

it('loses no acknowledged write beside rollbacks, and never shows what is not committed', async () => {
  const seen = new Set<string>();
  const ways = [
    (name) => badges.save({ name }),
    (name) => badges.insert({ name }),
    (name) => database.transaction((tx) => tx.save(Badge, { name })),
    (name) =>
      database
        .transaction(async (tx) => {
          await tx.save(Badge, { name: `doomed ${name}` });
          await sleep(1);
          throw refusal;
        })
        .catch((error) => expect(error).toBe(refusal)),
  ];
  let isWriting = true;
  const reading = times(2, async () => {
    while (isWriting) for (const { name } of await badges.find()) seen.add(name);
  });
  await times(400, (index) => ways[index % 4](`${index}`)).finally(() => (isWriting = false));
  await reading;
  const names = await stored();
  expect(names).toHaveLength(300);
  expect([...names, ...seen].filter((name) => name.startsWith('doomed'))).toEqual([]);
});

it('lets repositories and services join the transaction that they are called in', async () => {
  const events = api.app.get(EventsService);
  let id = 0;
  const doomed = database.transaction(async () => {
    await badges.save({ name: 'inner' });
    [{ id }] = await times(3, () => events.create(EVENT, UNRESTRICTED));
    expect([await badges.count(), (await events.findOne(id)).title]).toEqual([1, EVENT.title]);
    expect((await api.get(`/api/events/${id}`)).status).toBe(404);
    throw refusal;
  });
  await expect(doomed).rejects.toBe(refusal);
  expect([await stored(), (await api.get(`/api/events/${id}`)).status]).toEqual([[], 404]);

  await times(60, (index) => database.transaction(() => badges.save({ name: `${index}` })));
  expect(await stored()).toHaveLength(60);
});

it('undoes only the inner of two transactions', async () => {
  await database.transaction(async (tx) => {
    await tx.insert(Badge, { name: 'outer' });
    const inner = database.transaction(() =>
      badges.insert({ name: 'inner' }).then(() => badges.insert({ name: 'outer' })),
    );
    await expect(inner).rejects.toThrow(/unique|duplicate/i);
  });
  expect(await stored()).toEqual(['outer']);
});

it('does not report a commit that a swallowed error has undone', async () => {
  const isCommitted = await database
    .transaction(async (tx) => {
      await tx.insert(Badge, { name: 'twin' });
      await tx.insert(Badge, { name: 'twin' }).catch(() => undefined);
    })
    .then(
      () => true,
      () => false,
    );
  expect(await stored()).toEqual(isCommitted ? ['twin'] : []);
});

it('runs a callback once when its write is refused', async () => {
  await badges.insert({ name: 'taken' });
  const work = jest.fn((tx) => tx.insert(Badge, { name: 'taken' }));
  await expect(database.transaction(work)).rejects.toThrow(/unique|duplicate/i);
  expect(work).toHaveBeenCalledTimes(1);
});

it('brings two transactions through that lock in opposite orders', async () => {
  const pair = await badges.save([{ name: 'a' }, { name: 'b' }]);
  await times(2, (first) =>
    database.transaction(async (tx) => {
      for (const index of [first, 1 - first]) {
        await tx.update(Badge, pair[index].id, { name: `${index} by ${first}` });
        await sleep(50);
      }
    }),
  );
  expect((await stored()).join()).toMatch(/^0 by (\d),1 by \1$/);
});

it('calls subscribers', async () => {
  const afterInsert = jest.fn();
  database.subscribers.push({ listenTo: () => Badge, afterInsert });
  await badges.save({ name: 'watched' });
  database.subscribers.pop();
  expect(afterInsert.mock.calls).toMatchObject([[{ entity: { name: 'watched' } }]]);
});

it('refuses a module’s own write to an event, which would slip past the cache and the log', async () => {
  const { id, links } = await api.createEvent();
  await api.read(links.self);
  const events = database.getRepository(CodingEvent);
  const writes = [
    () => events.update(id, { url: 'https://example.com' }),
    () => events.save({ id, title: 'Saved by a module' }),
    () => events.delete(id),
    () => database.transaction((tx) => tx.query('delete from event_tags')),
    () => database.query('DELETE FROM memberships'),
  ];
  for (const write of writes) await expect(write()).rejects.toThrow('EventsService');
  await api.app.get(EventsService).update(id, { capacity: 3 }, UNRESTRICTED);
  expect(await api.read(links.self)).toMatchObject({ ...EVENT, url: null, capacity: 3 });
});
