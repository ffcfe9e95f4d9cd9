import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { BeforeDeletePerson, OnClearOut, OnExport, type PersonHookContext } from '../../auth/person-hooks';
import { ChangeRecorder } from '../../changes/change-recorder';
import { chunks } from '../../common/collections';
import { CodingEvent } from '../event.entity';
import { EventsRepository } from '../events.repository';
import { EventEditor, EVENTS_PER_DELETE } from './event-editor';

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

  @OnClearOut()
  async removeAll(ownerId: number, { tx, actorId }: PersonHookContext): Promise<void> {
    for (const ids of chunks(await this.events.idsOwnedBy(tx, ownerId), EVENTS_PER_DELETE)) {
      const events = await this.events.lock(tx, ids);
      await this.editor.remove(
        tx,
        events.filter((event) => event.ownerId === ownerId),
        { actorId },
      );
    }
  }
}
