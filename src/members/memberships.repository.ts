import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { dialectOf } from '../database/dialect';
import { query, type Sql, sql } from '../database/sql';
import type { AttendanceSource, Attendee } from '../events/editing/attendance';
import type { EventSet } from '../events/finding/event-search';
import type { Member, Place } from './member';
import { Membership } from './membership.entity';

/** `beyond` counts the earlier members who have no seat. Below zero, seats are left for this one. */
type Row = Pick<Member, 'id' | 'name' | 'email' | 'role'> & {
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
  order: row.row_id,
  ...placeIn(row, beyond),
});

/** Works out seats and places in line, which no row stores. */
@Injectable()
export class MembershipsRepository implements AttendanceSource {
  constructor(@InjectRepository(Membership) private readonly memberships: Repository<Membership>) {}

  async find(eventId: number, personId: number): Promise<Member | undefined> {
    const [row] = await this.select(
      sql`m.event_id`,
      sql`m.id`,
      sql`m.event_id = ${eventId} AND m.person_id = ${personId}`,
    );
    return row && toMember(row);
  }

  async page(eventId: number, afterOrder: number, limit: number): Promise<Member[]> {
    const rest = sql`m.event_id = ${eventId} AND m.id > ${afterOrder} ORDER BY m.id LIMIT ${limit}`;
    const rows = await this.select(sql`${eventId}`, sql`${afterOrder + 1}`, rest);
    let passed = 0;
    return rows.map((row) => toMember(row, row.beyond + (row.role === 'member' ? passed++ : 0)));
  }

  /** By the id of each of the events that the person has joined. */
  async placesOf(personId: number, eventIds: number[]): Promise<Map<number, Place>> {
    const isWanted = dialectOf(this.memberships.manager).isIn(sql`m.event_id`, eventIds);
    const rows = await this.select(
      sql`m.event_id`,
      sql`m.id`,
      sql`m.person_id = ${personId} AND ${isWanted}`,
    );
    return new Map(rows.map((row) => [row.event_id, placeIn(row, row.beyond)]));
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

  async peopleInLine(tx: EntityManager, eventId: number, skip: number, take: number): Promise<number[]> {
    const rows = await tx.find(Membership, {
      where: { eventId, role: 'member' },
      order: { id: 'ASC' },
      skip,
      take,
    });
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

  /** One statement, so that the seats and the order are of the same moment. */
  private select(eventId: Sql, before: Sql, rest: Sql): Promise<Row[]> {
    const beyond = sql`(SELECT COUNT(*) FROM memberships o WHERE o.event_id = ${eventId} AND o.role = 'member' AND o.id < ${before})
      - (SELECT going FROM events WHERE id = ${eventId})`;
    return query(
      this.memberships.manager,
      sql`SELECT p.id, p.name, p.email, m.event_id, m.role, m.id AS row_id, ${beyond} AS beyond
        FROM memberships m JOIN people p ON p.id = m.person_id WHERE ${rest}`,
    );
  }
}
