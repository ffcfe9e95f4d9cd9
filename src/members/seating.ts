import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { ChangeType } from '../changes/change';
import { ChangeRecorder } from '../changes/change-recorder';
import { insertEntities } from '../database/rows';
import { summaryOf } from '../events/editing/change-details';
import { EventEditor } from '../events/editing/event-editor';
import type { StoredEvent } from '../events/event.entity';
import { type Place, placeOf, type Role } from './member';
import { Membership } from './membership.entity';

export interface Move {
  personId: number;
  /** Undefined for one who joins. */
  from?: Place;
  /** Undefined for one who leaves. */
  to?: Role;
  actorId?: number;
}

/** Every change to a locked event's members goes through here, which keeps its counts, and is recorded in the log. */
@Injectable()
export class Seating {
  constructor(
    private readonly editor: EventEditor,
    private readonly log: ChangeRecorder,
  ) {
    log.guard(['memberships'], 'change members through MembersService, and events through EventsService');
  }

  /** Returns the event with its new counts, and the person's new place. */
  async move(
    tx: EntityManager,
    event: StoredEvent,
    { personId, from, to, actorId }: Move,
  ): Promise<{ event: StoredEvent; place?: Place }> {
    const eventId = event.id;
    const was = from && placeOf(from);
    const seats = {
      going: event.going - Number(was === 'seat'),
      waitlisted: event.waitlisted - Number(was === 'line'),
    };
    let place: Place | undefined = to && { role: to, position: null };
    if (to === 'member') {
      const isFull = seats.waitlisted > 0 || seats.going >= (event.capacity ?? Infinity);
      if (isFull) place = { role: to, position: ++seats.waitlisted };
      else seats.going++;
    }
    // A new row has a new id, and so stands at the end of the line. The owner has none.
    await this.log.write(tx, async () => {
      if (from) await tx.delete(Membership, { eventId, personId });
      if (to && to !== 'owner') await insertEntities(tx, Membership, [{ eventId, personId, role: to }]);
    });
    const type: ChangeType = from ? (to ? 'member.updated' : 'member.left') : 'member.joined';
    // One who gives up a seat must hear of it, though the event may be deleted before a follower looks.
    const details = {
      was,
      is: place && placeOf(place),
      event: was === 'seat' ? summaryOf(event) : undefined,
    };
    const change = { type, eventId, personId, actorId, details };
    return { event: await this.editor.setSeats(tx, event, seats, change), place };
  }
}
