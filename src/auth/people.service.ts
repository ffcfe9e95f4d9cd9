import { ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import DataLoader from 'dataloader';
import { type EntityManager, Repository } from 'typeorm';
import { HookOrder, Hooks } from '../common/hooks';
import { dialectOf, rowLock } from '../database/dialect';
import { selectEntities } from '../database/rows';
import { query, sql } from '../database/sql';
import { isInTransaction } from '../database/transactions/app-data-source';
import { retryLostRace } from '../database/transactions/retry';
import { PersonListeners } from '../deprecated/listeners';
import type { Identity } from './identity';
import { CLEAR_OUT, DELETE_PERSON, ERASE, EXPORT, OnExport, REVOKE, WITHDRAW } from './person-hooks';
import { Person, type Standing, usernameOf } from './person.entity';

@Injectable()
export class PeopleService extends PersonListeners {
  /** One query serves all the requests that arrive in a turn of the event loop. */
  private readonly loader = new DataLoader<string, Person | undefined>(
    (digests) => this.findByDigests(digests),
    {
      cache: false,
      maxBatchSize: 500,
      batchScheduleFn: (dispatch) => setImmediate(dispatch),
    },
  );

  /** A newcomer's requests that arrive together share one write, or each would queue for the row's lock. */
  private readonly beingStored = new Map<string, Promise<Person>>();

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

  /** The person behind a token, with any name and address that it carries. Writes only when those are new. */
  async signIn(identity: Identity, known?: Person): Promise<Person> {
    const { identityDigest, name, email } = identity;
    const told: Partial<Person> = {
      ...(name !== null && { name }),
      ...(email !== null && { email, isEmailUnverified: identity.isEmailUnverified ? 1 : 0 }),
    };
    if (known && Object.entries(told).every(([field, value]) => known[field as keyof Person] === value))
      return known;
    if (isInTransaction(this.people.manager.connection)) return this.createOrUpdate(identityDigest, told);
    const key = identityDigest + JSON.stringify(told);
    const storing =
      this.beingStored.get(key) ??
      this.createOrUpdate(identityDigest, told).finally(() => this.beingStored.delete(key));
    this.beingStored.set(key, storing);
    return storing;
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

  /** Also for one who has never been seen, and whose token may yet turn up. */
  revokeTokens({ identityDigest }: Pick<Identity, 'identityDigest'>): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      const { id } = await this.createOrUpdate(identityDigest, {
        tokensRevokedAt: Math.floor(Date.now() / 1000),
      });
      await this.hooks.run(REVOKE, id, { tx });
    });
  }

  clearOut(id: number, actorId?: number): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      await this.lock(tx, { id });
      await this.hooks.run(CLEAR_OUT, id, { tx, actorId });
    });
  }

  /** Lifts neither a suspension nor a revocation. */
  erase(id: number): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      const person = await this.lock(tx, { id });
      if (!person) return;
      await this.hooks.run(WITHDRAW, id, { tx, actorId: id });
      await this.hooks.run(ERASE, id, { tx });
      if (person.standing === 'suspended')
        return void (await tx.update(Person, id, { name: null, email: null }));
      await this.hooks.run(DELETE_PERSON, id, { tx });
      await tx.delete(Person, id);
      const { identityDigest, tokensRevokedAt } = person;
      if (tokensRevokedAt !== null) await tx.insert(Person, { identityDigest, tokensRevokedAt });
    });
  }

  /** Everything that is stored about a person, as the `@OnExport()` hooks give it. */
  async dataOf(id: number): Promise<Record<string, unknown>> {
    const data: Record<string, unknown> = {};
    for (const { options, call } of this.hooks.of(EXPORT)) data[options.name] = (await call(id)) ?? null;
    return data;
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

  private createOrUpdate(identityDigest: string, columns: Partial<Person>): Promise<Person> {
    return retryLostRace(() =>
      this.people.manager.transaction(async (tx) => {
        const person = await this.lock(tx, { identityDigest });
        if (!person) await tx.insert(Person, { identityDigest, ...columns });
        else if (Object.keys(columns).length > 0) await tx.update(Person, person.id, columns);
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

  private async findByDigests(digests: readonly string[]): Promise<(Person | undefined)[]> {
    const { manager } = this.people;
    const isWanted = dialectOf(manager).isIn(sql`p.identity_digest`, digests);
    const people = await selectEntities(manager, Person, 'p', sql`FROM people p WHERE ${isWanted}`);
    const byDigest = new Map(people.map((person) => [person.identityDigest, person]));
    return digests.map((digest) => byDigest.get(digest));
  }
}
