import { Injectable } from '@nestjs/common';
import type { Change } from '../../changes/change';
import { ChangeLog } from '../../changes/change-log';
import { chunks, present } from '../../common/collections';
import { digest } from '../../common/digest';
import type { EventDto } from '../../events/dto/event.dto';
import type { ChangeDetails } from '../../events/editing/change-details';
import { EventCache } from '../../events/finding/event-cache';
import type { Webhook } from '../webhook.entity';
import { chatBody, chatLine } from './chat-messages';

const MAX_CHAT_LINES = 5;
const EVENTS_PER_READ = 50;
const CHANGES_PER_READ = 1000;

export interface Message {
  id: string;
  body: object;
  /** The last change that it deals with. */
  last: Change;
}

/** Writes what a webhook posts: a message for each change, or for a chat the number of many. */
@Injectable()
export class WebhookMessages {
  constructor(
    private readonly events: EventCache,
    private readonly log: ChangeLog,
  ) {}

  async *of(webhook: Webhook, changes: Change[]): AsyncGenerator<Message> {
    const { format } = webhook;
    const wanted = wantedBy(webhook, changes);
    if (format !== 'standard' && wanted.length > MAX_CHAT_LINES) {
      const { count, last } = await this.countToEnd(webhook, changes);
      const body = chatBody(format, `${count} changes to events`);
      yield { id: idOf(webhook, present(wanted[0])), body, last };
      return;
    }
    for (const chunk of chunks(wanted, EVENTS_PER_READ)) {
      const events = await Promise.all(chunk.map(({ eventId }) => this.events.findOne(eventId)));
      for (const [index, change] of chunk.entries())
        yield { id: idOf(webhook, change), body: bodyOf(webhook, change, events[index]), last: change };
    }
  }

  private async countToEnd(webhook: Webhook, changes: Change[]): Promise<{ count: number; last: Change }> {
    const head = await this.log.head();
    let count = 0;
    for (let page = changes; ;) {
      count += wantedBy(webhook, page).length;
      const last = present(page.at(-1));
      page = last.number < head.number ? await this.log.from(last.number + 1, CHANGES_PER_READ) : [];
      if (page.length === 0) return { count, last };
    }
  }
}

const wantedBy = ({ types }: Webhook, changes: Change[]): Change[] =>
  changes.filter(({ type }) => types?.includes(type) ?? true);

/** The same for each try. A change that has the number of one which a restore has undone gets another. */
const idOf = ({ secret }: Webhook, { number, at }: Change): string =>
  `msg_${digest(secret, `${number}`, `${at}`)}`;

function bodyOf({ format }: Webhook, change: Change, event?: EventDto): object {
  const { type, eventId, personId, at, details } = change as Change<ChangeDetails>;
  if (format !== 'standard')
    return chatBody(format, chatLine(format, type, eventId, event ?? details?.event));
  return {
    type,
    timestamp: new Date(at).toISOString(),
    data: { eventId, event: event ?? null, ...(type.startsWith('member.') && { personId }) },
  };
}
