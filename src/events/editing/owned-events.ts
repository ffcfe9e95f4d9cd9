import { Injectable } from '@nestjs/common';
import { EntityManager, In } from 'typeorm';
import {
  BeforeDeletePerson,
  OnClearOut,
  OnExport,
  type PersonHookContext,
  PrepareErasure,
} from '../../auth/person-hooks';
import { Person } from '../../auth/person.entity';
import { ChangeRecorder } from '../../changes/change-recorder';
import { HookOrder } from '../../common/hooks';
import { limitTo, query, sql } from '../../database/sql';
import { CodingEvent } from '../event.entity';
import { EventsRepository } from '../events.repository';
import { EventEditor } from './event-editor';

const EVENTS_PER_STEP = 100;
const MEMBERS_PER_STEP = 2000;
const DISOWNED_PER_STEP = 1000;

/** What happens to a person's events when that person is exported, cleared out or erased. */
@Injectable()
export class OwnedEvents {
  constructor(
    private readonly events: EventsRepository,
    private readonly editor: EventEditor,
    private readonly log: ChangeRecorder,
    private readonly db: EntityManager,
  ) {}

  @OnExport('events')
  list(ownerId: number): Promise<object[]> {
    return query(this.db, sql`SELECT id, title, date FROM events WHERE owner_id = ${ownerId} ORDER BY id`);
  }

  /** A suspended person keeps their events when they are erased. */
  @PrepareErasure()
  async disownSome(ownerId: number, { tx }: PersonHookContext): Promise<boolean> {
    const some = await query<{ id: number }>(
      tx,
      sql`SELECT id FROM events WHERE owner_id = ${ownerId} ORDER BY id ${limitTo(DISOWNED_PER_STEP)}`,
    );
    if (
      some.length < DISOWNED_PER_STEP ||
      (await tx.existsBy(Person, { id: ownerId, standing: 'suspended' }))
    )
      return false;
    const ids = some.map(({ id }) => id);
    await this.log.write(tx, () => tx.update(CodingEvent, { id: In(ids), ownerId }, { ownerId: null }));
    await this.recordLeft(tx, ids);
    return true;
  }

  /** Only the log is written here. The foreign key removes the owner from the events. */
  @BeforeDeletePerson()
  async recordOwnerGone(ownerId: number, { tx }: PersonHookContext): Promise<void> {
    await this.recordLeft(tx, await this.events.idsOwnedBy(tx, ownerId));
  }

  /** Deletes as many events as fit into one short transaction, and returns whether there were any. */
  @OnClearOut()
  @HookOrder(-2)
  async removeSome(ownerId: number, { tx, actorId }: PersonHookContext): Promise<boolean> {
    const next = await tx.find(CodingEvent, {
      select: { id: true, going: true, waitlisted: true },
      where: { ownerId },
      order: { id: 'ASC' },
      take: EVENTS_PER_STEP,
    });
    const ids: number[] = [];
    let members = 0;
    for (const { id, going, waitlisted } of next) {
      if (members >= MEMBERS_PER_STEP) break;
      ids.push(id);
      members += going + waitlisted;
    }
    const events = (await this.events.lock(tx, ids)).filter((event) => event.ownerId === ownerId);
    await this.editor.remove(tx, events, { actorId, batch: `clear-out:${ownerId}`, isClearOut: true });
    return ids.length > 0;
  }

  private recordLeft(tx: EntityManager, ids: number[]): Promise<void> {
    return this.log.record(
      tx,
      ids.map((eventId) => ({ type: 'member.left', eventId })),
    );
  }
}
