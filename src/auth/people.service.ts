import { ConflictException, Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { dialectOf, rowLock } from '../database/dialect';
import { selectEntities } from '../database/rows';
import { query, sql } from '../database/sql';
import { retryLostRace } from '../database/transactions/retry';
import type { Identity } from './identity';
import { Person } from './person.entity';

@Injectable()
export class PeopleService {
  constructor(@InjectRepository(Person) private readonly people: Repository<Person>) {}

  hasAny(): Promise<boolean> {
    return this.people.exists();
  }

  findById(id: number): Promise<Person | null> {
    return this.people.findOneBy({ id });
  }

  /** In SQL, since every request that needs a token comes by here. */
  async findByIdentity({ identityDigest }: Identity): Promise<Person | undefined> {
    const rest = sql`FROM people p WHERE p.identity_digest = ${identityDigest}`;
    return (await selectEntities(this.people.manager, Person, 'p', rest))[0];
  }

  /** The person behind a token, with the name and address that it carries. Writes only when they are new. */
  async signIn(identity: Identity): Promise<Person> {
    const { identityDigest, name, email } = identity;
    const known = await this.findByIdentity(identity);
    if (known?.name === name && known.email === email) return known;
    return retryLostRace(() =>
      this.people.manager.transaction(async () =>
        this.people.save({ ...(await this.findByIdentity(identity)), identityDigest, name, email }),
      ),
    );
  }

  /** Keeps people from being erased until the transaction ends. Call it before locking any event. */
  async hold(tx: EntityManager, ids: number[]): Promise<void> {
    const distinct = [...new Set(ids)];
    if (distinct.length === 0) return;
    const dialect = dialectOf(tx);
    const held = await query(
      tx,
      sql`SELECT id FROM people WHERE ${dialect.isIn(sql`id`, distinct)} ORDER BY id ${dialect.forShare}`,
    );
    if (held.length < distinct.length)
      throw new ConflictException('you erased yourself while this request ran; send it again to start anew');
  }

  /** `release` gives up what the person holds. They can gain nothing new while it runs. */
  erase(id: number, release: (tx: EntityManager) => Promise<void>): Promise<void> {
    return this.people.manager.transaction(async (tx) => {
      await tx.findOne(Person, { where: { id }, lock: rowLock(tx, 'pessimistic_write') });
      await release(tx);
      await tx.delete(Person, id);
    });
  }
}
