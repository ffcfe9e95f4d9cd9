import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { query, type Sql, sql } from '../database/sql';
import type { EventSet } from '../events/finding/event-search';
import type { Member } from './dto/member.dto';
import { Membership } from './membership.entity';

type MemberRow = Omit<Member, 'hasSeat'> & { seats_left: number };

@Injectable()
export class MembershipsRepository {
  constructor(@InjectRepository(Membership) private readonly memberships: Repository<Membership>) {}

  async find(eventId: number, personId: number): Promise<Member | undefined> {
    const [row] = await this.select(eventId, sql`earlier.id < m.id`, sql`m.person_id = ${personId}`);
    return row && { ...row, hasSeat: row.seats_left > 0 };
  }

  async page(eventId: number, afterPosition: number, limit: number): Promise<Member[]> {
    const rest = sql`m.id > ${afterPosition} ORDER BY m.id LIMIT ${limit}`;
    const rows = await this.select(eventId, sql`earlier.id <= ${afterPosition}`, rest);
    return rows.map((row, index) => ({ ...row, hasSeat: index < row.seats_left }));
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
  private select(eventId: number, isEarlier: Sql, rest: Sql): Promise<MemberRow[]> {
    const seatsLeft = sql`(SELECT going FROM events WHERE id = ${eventId})
      - (SELECT COUNT(*) FROM memberships earlier WHERE earlier.event_id = ${eventId} AND ${isEarlier})`;
    return query(
      this.memberships.manager,
      sql`SELECT p.id, p.name, p.email, m.id AS position, ${seatsLeft} AS seats_left
        FROM memberships m JOIN people p ON p.id = m.person_id WHERE m.event_id = ${eventId} AND ${rest}`,
    );
  }
}
