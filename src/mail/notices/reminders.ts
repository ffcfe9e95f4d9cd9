import { Injectable } from '@nestjs/common';
import type { Position } from '../../common/listing';
import { BackgroundJob } from '../../database/background-job';
import { editsOf, type EventDto } from '../../events/dto/event.dto';
import { summaryOf } from '../../events/editing/change-details';
import { EventListsService } from '../../events/finding/event-lists.service';
import { DAY_MS } from '../../events/time/event-date';
import { startOf } from '../../events/time/event-times';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { Audience } from './audience';

const EVENTS_PER_READ = 250;

/** Reminds those with a seat, once the start is less than a day away. */
@Injectable()
export class Reminders extends BackgroundJob {
  protected readonly intervalMs = 20_000;

  constructor(
    private readonly lists: EventListsService,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {
    super();
  }

  protected override get isOn(): boolean {
    return this.mailer.isOn;
  }

  protected async run(): Promise<void> {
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

  /** The outbox remembers for some days, so only an event that moves further than that is announced again. */
  private async remind(dto: EventDto): Promise<void> {
    const cause = `reminder ${dto.id}`;
    const reminded = await this.outbox.recipientsOf(cause);
    const notice = {
      kind: 'reminder',
      place: 'seat',
      event: summaryOf({ ...dto, edits: editsOf(dto) }),
    } as const;
    const due = (await this.audience.of({ id: dto.id, ownerId: null })).filter(
      ({ personId, place }) => place === 'seat' && !reminded.has(personId),
    );
    await this.outbox.add(
      cause,
      due.map(({ personId }) => ({ personId, notice })),
    );
  }
}
