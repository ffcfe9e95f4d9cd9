import { Injectable } from '@nestjs/common';
import type { Change } from '../../changes/change';
import { chunks } from '../../common/collections';
import { digest } from '../../common/digest';
import { absolutePageOf } from '../../events/event-page';
import { EventCache } from '../../events/finding/event-cache';
import { type Webhook, wantedBy } from '../webhook.entity';
import { type Chat, chatBody, chatLine } from './chat-messages';
import { type Backlog, ChatBacklog } from './chat-backlog';

const EVENTS_PER_READ = 50;

export interface Message {
  id: string;
  body: object;
  /** Once the message is delivered, the webhook's position moves to this change. */
  last: Change;
}

/** Writes what a webhook posts: a message for each change or, for a chat, a line for each piece of news. */
@Injectable()
export class WebhookMessages {
  constructor(
    private readonly events: EventCache,
    private readonly backlog: ChatBacklog,
  ) {}

  /** Resolves with undefined while a chat should wait for an import to end. */
  async of(
    webhook: Webhook,
    changes: Change[],
    signal: AbortSignal,
  ): Promise<AsyncIterable<Message> | undefined> {
    if (webhook.format === 'standard') return this.standard(webhook, changes);
    const backlog = await this.backlog.read(webhook, changes, signal);
    return backlog && this.forChat(webhook, webhook.format, backlog);
  }

  private async *standard(webhook: Webhook, changes: Change[]): AsyncGenerator<Message> {
    for (const chunk of chunks(wantedBy(webhook, changes), EVENTS_PER_READ)) {
      const events = await Promise.all(chunk.map(({ eventId }) => this.events.findOne(eventId)));
      for (const [index, change] of chunk.entries()) {
        const { type, eventId, personId, at } = change;
        const data = {
          eventId,
          event: events[index] ?? null,
          ...(type.startsWith('member.') && { personId }),
        };
        const body = { type, timestamp: new Date(at).toISOString(), data };
        yield { id: idOf(webhook, change), body, last: change };
      }
    }
  }

  private async *forChat(webhook: Webhook, chat: Chat, backlog: Backlog): AsyncGenerator<Message> {
    const { news, isTooLong, changeCount, last } = backlog;
    for (const [index, item] of news.entries()) {
      const id = idOf(webhook, item.first);
      if (isTooLong) {
        yield { id, body: chatBody(chat, `${changeCount} changes to events`), last };
        return;
      }
      const event = await this.events.findOne(item.first.eventId);
      const body = chatBody(chat, chatLine(chat, item, event && absolutePageOf(event, '')));
      yield { id, body, last: news[index + 1]?.previous ?? last };
    }
  }
}

/**
 * The id is the same for each try. It includes the time, because after a restore another change can get the same
 * number.
 */
const idOf = ({ secret }: Webhook, { number, at }: Change): string =>
  `msg_${digest(secret, `${number}`, `${at}`)}`;
