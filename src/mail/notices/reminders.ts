import { Injectable } from '@nestjs/common';
import type { Position } from '../../common/listing';
import { editsOf, type EventDto } from '../../events/dto/event.dto';
import { summaryOf } from '../../events/editing/change-details';
import { EventListsService } from '../../events/finding/event-lists.service';
import { DAY_MS } from '../../events/time/event-date';
import { startOf } from '../../events/time/event-times';
import { Every } from '../../jobs/every.decorator';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { Audience } from './audience';

const EVENTS_PER_READ = 250;

/** Reminds those who have a seat, once the start is less than a day away. */
@Injectable()
export class Reminders {
  constructor(
    private readonly lists: EventListsService,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {}

  @Every(20_000, { onEveryInstance: true })
  async runNow(): Promise<void> {
    if (!this.mailer.isOn) return;
    const now = Date.now();
    const soon = await this.lists.list({
      from: 'now',
      to: new Date(now + DAY_MS).toISOString(),
      status: 'scheduled',
      sort: 'date',
    });
    let after: Position | undefined;
    do {
      const { items, next } = await soon.page(after, EVENTS_PER_READ);
      for (const event of items) if (event.going > 0 && startOf(event) > now) await this.remind(event);
      after = next;
    } while (after);
  }

  /**
   * The outbox ignores a repeated cause for two days. So an event gets a second reminder only if it is postponed by
   * more than two days.
   */
  private async remind(dto: EventDto): Promise<void> {
    const event = summaryOf({ ...dto, edits: editsOf(dto) });
    await this.outbox.add(`reminder ${dto.id}`, [
      {
        personIds: await this.audience.seatedAt(dto.id),
        content: { kind: 'reminder', place: 'seat', event },
      },
    ]);
  }
}
