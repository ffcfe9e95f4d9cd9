import { DataSource } from 'typeorm';
import { countStatuses, times } from '../support/client';
import { SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, sleep } from '../support/waiting';
import { pendingWritesOf } from '../../src/database/transactions/app-data-source';
import { expectUnavailable } from './unavailable';

describe.each(Object.entries(SERVERS))('%s', (_name, server) => {
  /** Two connections may write. `hold` keeps a transaction open, and answering, until its result is called. */
  async function start() {
    const site = await Site.create({ AUTH_SECRET, DATABASE_POOL_SIZE: '4', LOG_LEVEL: 'silent' }, server);
    const [api, other] = [await site.start(), await site.start()];
    const hold = async ({ app }, statement: string) => {
      const runner = app.get(DataSource).createQueryRunner();
      await runner.startTransaction();
      await runner.query(statement);
      const keepAlive = setInterval(() => runner.query('SELECT 1'), 500);
      return async () => (clearInterval(keepAlive), await runner.commitTransaction(), runner.release());
    };
    const owner = await signIn(api, 'owner');
    const people = await times(20, (index) => signIn(api, `person-${index}`));
    for (const person of people) await person.read('/api/me');
    return { api, other, hold, owner, people, database: api.app.get(DataSource) };
  }

  it('keeps those who wait for a locked event off the pool, and seats them in their order', async () => {
    const { other, hold, owner, people, database } = await start();
    const [locked, free] = [await owner.createEvent({ capacity: 5 }), await owner.createEvent()];
    const release = await hold(other, `SELECT id FROM events WHERE id = ${locked.id} FOR UPDATE`);
    const joins: ReturnType<typeof owner.post>[] = [];
    for (const person of people) {
      joins.push(person.post(locked.links.members));
      await eventually(() => pendingWritesOf(database) === joins.length);
    }
    expect((await people[19].post(free.links.members)).status).toBe(201);
    expect((await owner.patch(free.links.self, { capacity: 1 })).status).toBe(200);
    await release();
    const responses = await Promise.all(joins);
    expect(countStatuses(responses)).toEqual({ 201: 20 });
    expect(responses.map(({ body }) => body.position)).toEqual(
      people.map((_, index) => (index < 5 ? null : index - 4)),
    );
  });

  it('fails only the joins to an event that stays locked', async () => {
    const { other, hold, owner, people, database } = await start();
    const events = [await owner.createEvent(), await owner.createEvent()];
    const release = await hold(other, `SELECT id FROM events WHERE id = ${events[0].id} FOR UPDATE`);
    // While both writers are taken, the two joins gather in one batch.
    const gathered = eventually(() => pendingWritesOf(database) === 4);
    void times(2, () => database.transaction(() => gathered));
    const [refused, admitted] = events.map(({ links }, index) => people[index].post(links.members));
    expect((await admitted).status).toBe(201);
    expect(await refused).toMatchObject({
      status: 503,
      body: { message: expect.stringContaining('locked') },
    });
    await release();
  });

  it('says that it is busy, when writers or connections are all taken and it still answers', async () => {
    const { api, other, hold, owner, database } = await start();
    let isDone = false;
    const writers = times(2, () =>
      database.transaction(async (tx) => {
        for (; !isDone; await sleep(500)) await tx.query('SELECT 1');
      }),
    );
    const releases = await times(4, () => hold(other, 'SELECT 1'));
    await Promise.all(
      [owner.post('/api/tags', { name: 'Rust' }), other.get('/api/tags')].map((response) =>
        expectUnavailable(response, /is busy/),
      ),
    );
    isDone = true;
    await Promise.all([writers, ...releases.map((release) => release())]);
    expect(await api.read('/api/tags')).toEqual([]);
  });
});
