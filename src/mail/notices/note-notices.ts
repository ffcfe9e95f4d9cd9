import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { summaryOf } from '../../events/editing/change-details';
import { EventsRepository } from '../../events/events.repository';
import { DuringNoteChange } from '../../members/signup/note-change.decorator';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { Audience } from './audience';

/**
 * Tells the members who have a seat that the note has changed. The note itself is read only when their mail is written.
 */
@Injectable()
export class NoteNotices {
  constructor(
    private readonly events: EventsRepository,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {}

  @DuringNoteChange()
  async queue(eventIds: number[]): Promise<void> {
    if (!this.mailer.isOn) return;
    const batch = randomUUID();
    for (const event of await this.events.findByIds(eventIds)) {
      const personIds = await this.audience.seatedAt(event.id);
      const content = { kind: 'note', place: 'seat', event: summaryOf(event) } as const;
      await this.outbox.add(`note ${event.id} ${batch}`, [{ personIds, content }], batch);
    }
  }
}
