import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Between, type EntityManager, IsNull, Not, Repository } from 'typeorm';
import { ChangeRecorder } from '../changes/change-recorder';
import { dialectOf } from '../database/dialect';
import { limitTo, query, type Sql, sql } from '../database/sql';
import type { AttendanceSource, Attendee } from '../events/editing/attendance';
import type { EventSet } from '../events/finding/event-search';
import type { Details, Member, Place } from './member';
import { Membership } from './membership.entity';
import { parseAnswers, serializeAnswers } from './signup/answers';

/** `beyond` is the number of earlier members minus the seats that are taken. Below zero, this member has a seat. */
type Row = Pick<Member, 'id' | 'name' | 'email' | 'role'> & {
  answers: string | null;
  arrived_at: string | null;
  event_id: number;
  row_id: number;
  beyond: number;
};

const placeIn = ({ role }: Row, beyond: number): Place => ({
  role,
  position: role === 'member' && beyond >= 0 ? beyond + 1 : null,
});

const toMember = (row: Row, beyond = row.beyond): Member => ({
  id: row.id,
  name: row.name,
  email: row.email,
  eventId: row.event_id,
  order: row.row_id,
  answers: parseAnswers(row.answers),
  arrivedAt: row.arrived_at,
  ...placeIn(row, beyond),
});

/** Computes each member's seat or position on the waiting list, because no row stores them. */
@Injectable()
export class MembershipsRepository implements AttendanceSource {
  constructor(
    @InjectRepository(Membership) private readonly memberships: Repository<Membership>,
    private readonly log: ChangeRecorder,
  ) {}

  async find(eventId: number, personId: number): Promise<Member | undefined> {
    const [row] = await this.select(sql`m.event_id = ${eventId} AND m.person_id = ${personId}`);
    return row && toMember(row);
  }

  /** The memberships that any of the people have in any of the events. */
  async findAll(db: EntityManager, eventIds: number[], personIds: number[]): Promise<Member[]> {
    const dialect = dialectOf(db);
    const isWanted = sql`${dialect.isIn(sql`m.person_id`, personIds)} AND ${dialect.isIn(sql`m.event_id`, eventIds)}`;
    return (await this.select(isWanted, { db })).map((row) => toMember(row));
  }

  async allOf(personId: number): Promise<Member[]> {
    return (await this.select(sql`m.person_id = ${personId} ORDER BY m.id`)).map((row) => toMember(row));
  }

  async page(eventId: number, afterOrder: number, limit: number): Promise<Member[]> {
    const rest = sql`m.event_id = ${eventId} AND m.id > ${afterOrder} ORDER BY m.id ${limitTo(limit)}`;
    const rows = await this.select(rest, { eventId: sql`${eventId}`, before: sql`${afterOrder + 1}` });
    let passed = 0;
    return rows.map((row) => toMember(row, row.beyond + (row.role === 'member' ? passed++ : 0)));
  }

  /** The person's place in each of these events that they have joined, by the event's id. */
  async placesOf(personId: number, eventIds: number[]): Promise<Map<number, Place>> {
    const isWanted = dialectOf(this.memberships.manager).isIn(sql`m.event_id`, eventIds);
    const rows = await this.select(sql`m.person_id = ${personId} AND ${isWanted}`);
    return new Map(rows.map((row) => [row.event_id, placeIn(row, row.beyond)]));
  }

  /** The names of the questions that any member of the event has answered, in the order of their first answer. */
  async answered(eventId: number): Promise<Set<string>> {
    const rows = await this.memberships.find({
      select: { answers: true },
      where: { eventId, answers: Not(IsNull()) },
      order: { id: 'ASC' },
    });
    return new Set(rows.flatMap(({ answers }) => Object.keys(parseAnswers(answers))));
  }

  /** Answers and arrivals are private and change no count, so the log does not record them. */
  async updateDetails(
    tx: EntityManager,
    key: Pick<Membership, 'eventId' | 'personId'>,
    { answers, arrivedAt }: Partial<Details>,
  ): Promise<void> {
    await this.log.write(tx, () =>
      tx.update(Membership, key, { answers: answers && serializeAnswers(answers), arrivedAt }),
    );
  }

  isOrganiser(eventId: number, personId: number): Promise<boolean> {
    return this.memberships.existsBy({ eventId, personId, role: 'organiser' });
  }

  async attendeesOf(db: EntityManager, eventIds: number[]): Promise<Map<number, Attendee[]>> {
    const rows = await query<{ event_id: number; person_id: number; role: string; going: number }>(
      db,
      sql`SELECT m.event_id, m.person_id, m.role, e.going FROM memberships m JOIN events e ON e.id = m.event_id
        WHERE ${dialectOf(db).isIn(sql`m.event_id`, eventIds)} ORDER BY m.event_id, m.id`,
    );
    const attendees = new Map<number, Attendee[]>();
    let seated = 0;
    for (const { event_id: eventId, person_id: personId, role, going } of rows) {
      if (!attendees.has(eventId)) seated = 0;
      const list = attendees.get(eventId) ?? [];
      list.push({ personId, place: role === 'member' ? (seated++ < going ? 'seat' : 'line') : 'team' });
      attendees.set(eventId, list);
    }
    return attendees;
  }

  async promote(tx: EntityManager, eventId: number, skip: number, take: number): Promise<number[]> {
    const rows = await tx.find(Membership, {
      select: { id: true, personId: true },
      where: { eventId, role: 'member' },
      order: { id: 'ASC' },
      skip,
      take,
    });
    const promoted = {
      eventId,
      role: 'member' as const,
      id: Between(rows[0]?.id ?? 0, rows.at(-1)?.id ?? 0),
    };
    await this.log.write(tx, () =>
      tx.update(Membership, promoted, { revisions: () => 'revisions + 1', revisedAt: Date.now() }),
    );
    return rows.map(({ personId }) => personId);
  }

  ownedOrJoinedBy(personId: number): EventSet {
    return {
      ids: sql`SELECT id AS event_id FROM events WHERE owner_id = ${personId}
        UNION ALL SELECT event_id FROM memberships WHERE person_id = ${personId}`,
      includes: sql`(e.owner_id = ${personId}
        OR EXISTS (SELECT 1 FROM memberships m WHERE m.person_id = ${personId} AND m.event_id = e.id))`,
      isOrdered: false,
    };
  }

  /**
   * Reads the seats and the order in one statement, so that the two are consistent. By default, the earlier members are
   * counted for each row. A query for a page passes a fixed `eventId` and `before`, so that they are counted only once.
   */
  private select(
    rest: Sql,
    { db = this.memberships.manager, eventId = sql`m.event_id`, before = sql`m.id` } = {},
  ): Promise<Row[]> {
    const beyond = sql`(SELECT COUNT(*) FROM memberships o WHERE o.event_id = ${eventId} AND o.role = 'member' AND o.id < ${before})
      - (SELECT going FROM events WHERE id = ${eventId})`;
    return query(
      db,
      sql`SELECT p.id, p.name, p.email, m.event_id, m.role, m.answers, m.arrived_at, m.id AS row_id, ${beyond} AS beyond
        FROM memberships m JOIN people p ON p.id = m.person_id WHERE ${rest}`,
    );
  }
}
