import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { BeforeDeletePerson, OnClearOut, OnExport, type PersonHookContext } from '../../auth/person-hooks';
import { ChangeRecorder } from '../../changes/change-recorder';
import { HookOrder } from '../../common/hooks';
import { CodingEvent } from '../event.entity';
import { EventsRepository } from '../events.repository';
import { EventEditor } from './event-editor';

const EVENTS_PER_STEP = 250;
const MEMBERS_PER_STEP = 2000;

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
    return this.db.find(CodingEvent, {
      select: { id: true, title: true, date: true },
      where: { ownerId },
      order: { id: 'ASC' },
    });
  }

  /** Only the log is written here. The foreign key removes the owner from the events. */
  @BeforeDeletePerson()
  async recordOwnerGone(ownerId: number, { tx }: PersonHookContext): Promise<void> {
    const owned = await this.events.idsOwnedBy(tx, ownerId);
    await this.log.record(
      tx,
      owned.map((eventId) => ({ type: 'member.left', eventId })),
    );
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
}
