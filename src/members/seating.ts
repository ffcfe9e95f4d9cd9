import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { ChangeRecorder } from '../changes/change-recorder';
import { groupBy, present } from '../common/collections';
import { dialectOf } from '../database/dialect';
import { insertEntities } from '../database/rows';
import { query, sql } from '../database/sql';
import { summaryOf } from '../events/editing/change-details';
import { EventEditor } from '../events/editing/event-editor';
import type { Seats } from '../events/editing/seats';
import type { StoredEvent } from '../events/event.entity';
import { newVersion } from '../events/events.repository';
import { type Place, placeOf, type Role } from './member';
import { Membership } from './membership.entity';
import { type Answers, serializeAnswers } from './signup/answers';

export interface Newcomer extends Place {
  eventId: number;
  personId: number;
  answers: Answers;
}

interface Move {
  personId: number;
  from: Place;
  /** Undefined for a member who leaves. */
  to?: Role;
  actorId?: number;
}

/** Takes a free seat, or else the last place in line, and counts it in `seats`. */
export function takePlace(seats: Seats & { capacity: number | null }): Place {
  if (seats.waitlisted > 0 || seats.going >= (seats.capacity ?? Infinity))
    return { role: 'member', position: ++seats.waitlisted };
  seats.going++;
  return { role: 'member', position: null };
}

/** Changes the members of locked events, keeps the events' counts right, and then records the change in the log. */
@Injectable()
export class Seating {
  constructor(
    private readonly editor: EventEditor,
    private readonly log: ChangeRecorder,
  ) {
    log.guard(['memberships'], 'change members through MembersService, and events through EventsService');
  }

  /** Stores people whose places came from `takePlace()`, in the same order. */
  async add(tx: EntityManager, newcomers: Newcomer[]): Promise<void> {
    if (newcomers.length === 0) return;
    const rows = newcomers.map(({ eventId, personId, answers }) => ({
      eventId,
      personId,
      role: 'member' as const,
      answers: serializeAnswers(answers),
      revisions: 0,
    }));
    await this.log.write(tx, async () => {
      await insertEntities(tx, Membership, rows);
      await this.raiseCounts(tx, newcomers);
    });
    await this.log.record(
      tx,
      newcomers.map((newcomer) => ({
        type: 'member.joined',
        eventId: newcomer.eventId,
        personId: newcomer.personId,
        actorId: newcomer.personId,
        details: { is: placeOf(newcomer) },
      })),
    );
  }

  /** Gives a member another role, or removes them. Returns the event with its new counts, and the new place. */
  async move(
    tx: EntityManager,
    event: StoredEvent,
    { personId, from, to, actorId }: Move,
  ): Promise<{ event: StoredEvent; place?: Place }> {
    const key = { eventId: event.id, personId };
    const was = placeOf(from);
    const seats = {
      capacity: event.capacity,
      going: event.going - Number(was === 'seat'),
      waitlisted: event.waitlisted - Number(was === 'line'),
    };
    const place = to === 'member' ? takePlace(seats) : to && { role: to, position: null };
    await this.log.write(tx, async () => {
      const former = to && (await tx.findOneBy(Membership, key));
      await tx.delete(Membership, key);
      if (!to || to === 'owner') return;
      // The new row gets a new id, which puts it at the end of the line.
      const { answers, arrivedAt, revisions = 0 } = former ?? {};
      await insertEntities(tx, Membership, [
        { ...key, role: to, answers, arrivedAt, revisions: revisions + 1, revisedAt: Date.now() },
      ]);
    });
    // The event's summary lets mail report a lost seat, even if the event is deleted before the mail is written.
    const details = {
      was,
      is: place && placeOf(place),
      role: to,
      event: was === 'seat' ? summaryOf(event) : undefined,
    };
    const change = { type: to ? 'member.updated' : 'member.left', ...key, actorId, details } as const;
    return { event: await this.editor.setSeats(tx, event, seats, change), place };
  }

  /** Events whose counts rise by the same amounts share one statement. */
  private async raiseCounts(tx: EntityManager, newcomers: Newcomer[]): Promise<void> {
    const rises = [...groupBy(newcomers, ({ eventId }) => eventId)].map(([eventId, joined]) => {
      const going = joined.filter(({ position }) => position === null).length;
      return { eventId, going, waitlisted: joined.length - going };
    });
    for (const alike of groupBy(rises, ({ going, waitlisted }) => `${going} ${waitlisted}`).values()) {
      const { going, waitlisted } = present(alike[0]);
      const isAlike = dialectOf(tx).isIn(
        sql`id`,
        alike.map(({ eventId }) => eventId),
      );
      await query(
        tx,
        sql`UPDATE events SET going = going + ${going}, waitlisted = waitlisted + ${waitlisted},
          version = ${newVersion()} WHERE ${isAlike}`,
      );
    }
  }
}
