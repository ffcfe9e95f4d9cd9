import { ForbiddenException, HttpException, Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { SignedInCaller } from '../../auth/caller';
import type { Person, Standing } from '../../auth/person.entity';
import { ChangeRecorder } from '../../changes/change-recorder';
import { present } from '../../common/collections';
import { dialectOf } from '../../database/dialect';
import { query, sql } from '../../database/sql';
import { joinTransaction } from '../../database/transactions/app-data-source';
import { batched } from '../../database/transactions/batched';
import { eventNotFound } from '../../events/editing/event-editor';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { type MemberDto, toMemberDto } from '../dto/member.dto';
import { type Details, erasedMeanwhile, NO_DETAILS, OWNER, type Place } from '../member';
import { MembershipsRepository } from '../memberships.repository';
import { type Newcomer, Seating, takePlace } from '../seating';
import { type Answers, checkAnswers } from '../signup/answers';
import { SignupsRepository } from '../signup/signups.repository';
import { assertOpen } from './joining';

interface JoinRequest {
  eventId: number;
  caller: SignedInCaller;
  answers: unknown;
}

export interface Joined {
  member: MemberDto;
  isNew: boolean;
}

/** A refusal is returned and not thrown, so that it does not roll back the other joins in its transaction. */
type Outcome = Joined | HttpException;

/** Joins that arrive together share one transaction, in which they are decided in the order of their arrival. */
@Injectable()
export class Joins {
  private readonly enqueue = batched(
    this.dataSource,
    (tx, requests: JoinRequest[]) =>
      this.log.hasHooks('member.joined') ? this.admitEach(tx, requests) : this.admit(tx, requests),
    ({ eventId }) => eventId,
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly events: EventsRepository,
    private readonly memberships: MembershipsRepository,
    private readonly signups: SignupsRepository,
    private readonly seating: Seating,
    private readonly log: ChangeRecorder,
  ) {}

  async join(request: JoinRequest): Promise<Joined> {
    const outcome = await this.enqueue(request);
    if (outcome instanceof HttpException) throw outcome;
    return outcome;
  }

  /**
   * A hook must see its own join and no later join, and the hook may refuse the join. So each join gets a savepoint.
   */
  private async admitEach(tx: EntityManager, requests: JoinRequest[]): Promise<Outcome[]> {
    await this.lock(tx, requests);
    const outcomes: Outcome[] = [];
    for (const request of requests) {
      const admitOne = async (savepoint: EntityManager): Promise<Outcome> =>
        present((await this.admit(savepoint, [request]))[0]);
      outcomes.push(await joinTransaction(tx, () => this.dataSource.transaction(admitOne)).catch(asRefusal));
    }
    return outcomes;
  }

  private async admit(tx: EntityManager, requests: JoinRequest[]): Promise<Outcome[]> {
    const { standings, events } = await this.lock(tx, requests);
    const signupOf = await this.signups.load([...events.values()], tx);
    const stored = await this.memberships.findAll(tx, [...events.keys()], [...standings.keys()]);
    const members = new Map<string, Place & Details>(stored.map((one) => [`${one.eventId} ${one.id}`, one]));
    const newcomers: Newcomer[] = [];
    const newAnswers: { eventId: number; personId: number; answers: Answers }[] = [];

    const decide = ({ eventId, caller: { person, isAdmin }, answers: sent }: JoinRequest): Joined => {
      const standing = standings.get(person.id) ?? erasedMeanwhile();
      if (standing === 'suspended' && !isAdmin)
        throw new ForbiddenException('you are suspended; ask an admin to lift that');
      const event = events.get(eventId) ?? eventNotFound(eventId);
      const key = `${eventId} ${person.id}`;
      let member = event.ownerId === person.id ? OWNER : members.get(key);
      const isNew = !member;
      if (!member) {
        assertOpen(event);
        const answers = checkAnswers(signupOf(event).questions, sent);
        member = { ...NO_DETAILS, ...takePlace(event), answers };
        newcomers.push({ ...member, eventId, personId: person.id });
      } else if (member !== OWNER && sent !== undefined && sent !== null) {
        member = { ...member, answers: checkAnswers(signupOf(event).questions, sent) };
        newAnswers.push({ eventId, personId: person.id, answers: member.answers });
      }
      members.set(key, member);
      return { member: toMemberDto({ ...person, ...member }, true), isNew };
    };

    const outcomes = requests.map((request) => {
      try {
        return decide(request);
      } catch (error) {
        return asRefusal(error);
      }
    });
    await this.seating.add(tx, newcomers);
    for (const { answers, ...key } of newAnswers) await this.memberships.updateDetails(tx, key, { answers });
    return outcomes;
  }

  /** Locking each person makes that person's joins run one at a time, even if they are for different events. */
  private async lock(tx: EntityManager, requests: JoinRequest[]): Promise<Locked> {
    const dialect = dialectOf(tx);
    const isJoining = dialect.isIn(
      sql`id`,
      requests.map(({ caller }) => caller.person.id),
    );
    const people = await query<Pick<Person, 'id' | 'standing'>>(
      tx,
      sql`SELECT id, standing FROM people WHERE ${isJoining} ORDER BY id ${dialect.forUpdate}`,
    );
    const events = await this.events.lock(tx, [...new Set(requests.map(({ eventId }) => eventId))]);
    return {
      standings: new Map(people.map(({ id, standing }) => [id, standing])),
      events: new Map(events.map((event) => [event.id, event])),
    };
  }
}

interface Locked {
  standings: Map<number, Standing>;
  events: Map<number, StoredEvent>;
}

function asRefusal(error: unknown): HttpException {
  if (error instanceof HttpException) return error;
  throw error;
}
