import { ConflictException, Injectable, ServiceUnavailableException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import DataLoader from 'dataloader';
import { type EntityManager, Repository } from 'typeorm';
import { present } from '../common/collections';
import { FairSemaphore } from '../common/fair-semaphore';
import { giveWay } from '../common/give-way';
import { HookOrder, Hooks } from '../common/hooks';
import { dialectOf, rowLock } from '../database/dialect';
import { selectEntities } from '../database/rows';
import { query, sql } from '../database/sql';
import { isInTransaction } from '../database/transactions/app-data-source';
import { batched } from '../database/transactions/batched';
import { LongTransactions } from '../database/transactions/long-transactions';
import { retryLostRace } from '../database/transactions/retry';
import { PersonListeners } from '../deprecated/listeners';
import type { Identity } from './identity';
import { detailsAsOf, newDetailsIn, nowInSeconds } from './person-details';
import {
  CLEAR_OUT,
  DELETE_PERSON,
  ERASE,
  EXPORT,
  OnExport,
  type PersonHook,
  PREPARE_ERASURE,
  REVOKE,
  WITHDRAW,
} from './person-hooks';
import { Person, type Standing, usernameOf } from './person.entity';

const MAX_GATHERING_MS = 15;

type Newcomer = Partial<Person> & Pick<Person, 'identityDigest'>;

interface EraseOptions {
  revoke?: boolean;
  /** Who asks for the erasure. The default is the person. */
  actorId?: number;
}

@Injectable()
export class PeopleService extends PersonListeners {
  /**
   * One query serves all the requests that have arrived. The loader waits briefly while the process is busy, because
   * Node accepts only one new connection in each turn of the event loop. Without the wait, a crowd would get in one by
   * one, and each request would pay for its own queries and its own transaction.
   */
  private readonly loader = new DataLoader<string, Person | undefined>(
    (digests) => this.findByDigests(digests),
    {
      cache: false,
      maxBatchSize: 500,
      batchScheduleFn: (dispatch) => void giveWay(MAX_GATHERING_MS).then(dispatch),
    },
  );

  /**
   * New people are inserted in batches, one batch at a time, which keeps their requests in order when seats open. The
   * insert skips a person whom another request has just stored.
   */
  private readonly insert = batched(
    this.people.manager.connection,
    async (tx, newcomers: Newcomer[]) => {
      await tx
        .createQueryBuilder()
        .insert()
        .into(Person)
        .values(newcomers)
        .orIgnore()
        .updateEntity(false)
        .execute();
      return (
        await this.findByDigests(
          newcomers.map(({ identityDigest }) => identityDigest),
          tx,
        )
      ).map(present);
    },
    () => 'people',
  );

  /** A new person's simultaneous requests share one write. Otherwise each request would queue for the row's lock. */
  private readonly beingStored = new Map<string, Promise<Person>>();

  /** Many erasures at once, or a clear-out, must not fill the queue in which other writes wait. */
  private readonly longTransactions = new LongTransactions(this.people.manager.connection);

  /** An export can take tens of megabytes while it is built. */
  private readonly exports = new FairSemaphore({
    size: 2,
    patienceMs: 10_000,
    refusal: () => new ServiceUnavailableException('other downloads are being prepared; try again shortly'),
  });

  constructor(
    @InjectRepository(Person) private readonly people: Repository<Person>,
    private readonly hooks: Hooks,
  ) {
    super();
  }

  hasAny(): Promise<boolean> {
    return this.people.exists();
  }

  findById(id: number): Promise<Person | null> {
    return this.people.findOneBy({ id });
  }

  findByIdentity({ identityDigest }: Pick<Identity, 'identityDigest'>): Promise<Person | undefined> {
    if (!isInTransaction(this.people.manager.connection)) return this.loader.load(identityDigest);
    return this.findByDigests([identityDigest]).then(([person]) => person);
  }

  /** The person behind a token. Writes only if the person is new, or the token has a newer name or address. */
  async signIn(identity: Identity, known?: Person): Promise<Person> {
    const details = newDetailsIn(identity, known);
    if (known && !details) return known;
    const { identityDigest } = identity;
    const update = (): Promise<Person> =>
      this.createOrUpdate(identityDigest, (person) => newDetailsIn(identity, person));
    if (isInTransaction(this.people.manager.connection)) return update();
    const store = async (): Promise<Person> => {
      const person = known ?? (await this.insert({ identityDigest, ...details }));
      return newDetailsIn(identity, person) ? update() : person;
    };
    const key = identityDigest + JSON.stringify(details);
    const storing = this.beingStored.get(key) ?? store().finally(() => this.beingStored.delete(key));
    this.beingStored.set(key, storing);
    return storing;
  }

  /** Sets a name that tokens issued until now cannot overwrite. The caller must check it with `usernameProblem()`. */
  async rename(person: Person, name: string): Promise<void> {
    await this.people.update(person.id, {
      name,
      detailsAsOf: Math.max(nowInSeconds(), detailsAsOf(person) ?? 0),
    });
  }

  /** Keeps people from being erased or suspended until the transaction ends. Call it before locking any event. */
  async hold(tx: EntityManager, ids: number[]): Promise<Pick<Person, 'id' | 'standing'>[]> {
    const distinct = [...new Set(ids)];
    if (distinct.length === 0) return [];
    const dialect = dialectOf(tx);
    const held = await query<Pick<Person, 'id' | 'standing'>>(
      tx,
      sql`SELECT id, standing FROM people WHERE ${dialect.isIn(sql`id`, distinct)} ORDER BY id ${dialect.forShare}`,
    );
    if (held.length < distinct.length)
      throw new ConflictException('you erased yourself while this request ran; send it again to start anew');
    return held;
  }

  setStanding(id: number, standing: Standing, actorId?: number): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      await tx.update(Person, id, { standing });
      if (standing === 'suspended') await this.hooks.run(WITHDRAW, id, { tx, actorId });
    });
  }

  /** Also works for a person who is not stored yet, since their token may still turn up. */
  revokeTokens({ identityDigest }: Pick<Identity, 'identityDigest'>): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      const { id } = await this.createOrUpdate(identityDigest, () => ({ tokensRevokedAt: nowInSeconds() }));
      await this.hooks.run(REVOKE, id, { tx });
    });
  }

  /** Deletes what a person owns, in many short transactions. After an interruption, a second call does the rest. */
  clearOut(id: number, actorId?: number): Promise<void> {
    return this.runInSteps(CLEAR_OUT, id, actorId);
  }

  /**
   * Erases a person. A suspension or a revocation stays in force. With `revoke`, the same transaction ends the person's
   * tokens.
   */
  async erase(id: number, { revoke = false, actorId = id }: EraseOptions = {}): Promise<void> {
    await this.runInSteps(PREPARE_ERASURE, id, actorId);
    await this.longTransactions.run(id, async (tx) => {
      const person = await this.lock(tx, { id });
      if (!person) return;
      const tokensRevokedAt = revoke ? nowInSeconds() : person.tokensRevokedAt;
      if (revoke) await this.hooks.run(REVOKE, id, { tx, actorId });
      await this.hooks.run(WITHDRAW, id, { tx, actorId });
      await this.hooks.run(ERASE, id, { tx, actorId });
      if (person.standing === 'suspended')
        return void (await tx.update(Person, id, { name: null, email: null, tokensRevokedAt }));
      await this.hooks.run(DELETE_PERSON, id, { tx, actorId });
      await tx.delete(Person, id);
      if (tokensRevokedAt !== null)
        await tx.insert(Person, { identityDigest: person.identityDigest, tokensRevokedAt });
    });
  }

  /** Everything that is stored about a person, as the `@OnExport()` hooks give it. */
  dataOf(id: number): Promise<Record<string, unknown>> {
    return this.exports.run(id, async () => {
      const data: Record<string, unknown> = {};
      for (const { options, call } of this.hooks.of(EXPORT)) data[options.name] = (await call(id)) ?? null;
      return data;
    });
  }

  @OnExport('person')
  @HookOrder(-1)
  protected async exportPerson(id: number): Promise<object | null> {
    const person = await this.findById(id);
    if (!person) return null;
    const { email, isEmailUnverified, standing, tokensRevokedAt } = person;
    return {
      id,
      username: usernameOf(person),
      email,
      isEmailUnverified: Boolean(isEmailUnverified),
      standing,
      tokensRevokedAt: tokensRevokedAt && new Date(tokensRevokedAt * 1000).toISOString(),
    };
  }

  /** Runs a hook's methods in one transaction after another, until none of them returns true. */
  private async runInSteps(hook: PersonHook, id: number, actorId?: number): Promise<void> {
    const step = async (tx: EntityManager): Promise<boolean> => {
      await this.lock(tx, { id });
      for (const { call } of this.hooks.of(hook)) if ((await call(id, { tx, actorId })) === true) return true;
      return false;
    };
    let hasMore = true;
    while (hasMore) hasMore = await this.longTransactions.run(id, step);
  }

  /** `changesFor` sees the person as they are under the lock, or undefined if they are new. */
  private createOrUpdate(
    identityDigest: string,
    changesFor: (person?: Person) => Partial<Person> | undefined,
  ): Promise<Person> {
    return retryLostRace(() =>
      this.people.manager.transaction(async (tx) => {
        const person = await this.lock(tx, { identityDigest });
        const columns = changesFor(person ?? undefined);
        if (!person) await tx.insert(Person, { identityDigest, ...columns });
        else if (columns) await tx.update(Person, person.id, columns);
        return tx.findOneByOrFail(Person, { identityDigest });
      }),
    );
  }

  private lock(
    tx: EntityManager,
    where: { id: number } | { identityDigest: string },
  ): Promise<Person | null> {
    return tx.findOne(Person, { where, lock: rowLock(tx, 'pessimistic_write') });
  }

  private async findByDigests(
    digests: readonly string[],
    manager = this.people.manager,
  ): Promise<(Person | undefined)[]> {
    const isWanted = dialectOf(manager).isIn(sql`p.identity_digest`, digests);
    const people = await selectEntities(manager, Person, 'p', sql`FROM people p WHERE ${isWanted}`);
    const byDigest = new Map(people.map((person) => [person.identityDigest, person]));
    return digests.map((digest) => byDigest.get(digest));
  }
}
