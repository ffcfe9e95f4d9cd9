import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { Change } from '../../changes/change';
import { ChangeLog } from '../../changes/change-log';
import type { Round } from '../../changes/following/following';
import { present } from '../../common/collections';
import { digest } from '../../common/digest';
import type { ChangeDetails } from '../../events/editing/change-details';
import { EventCache } from '../../events/finding/event-cache';
import { NOT_FAILING, Webhook } from '../webhook.entity';
import { chatBody, chatLine } from './chat-messages';
import { afterFailure } from './retry-policy';
import { WebhookPoster } from './webhook-poster';

const MAX_CHAT_LINES = 5;
const CHANGES_PER_READ = 1000;
/** Another instance may have been asked to try again at once. */
const RECHECK_MS = 1000;

/** One post: for a single change, or for a chat the number of many. */
interface Message {
  first: Change;
  last: Change;
  count: number;
}

/** One webhook's round through the changes that wait. */
@Injectable()
export class WebhookDelivery {
  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly poster: WebhookPoster,
    private readonly events: EventCache,
    private readonly log: ChangeLog,
  ) {}

  /** Gives how long to rest, if it cannot go on. */
  async deliver(id: number, changes: Change[], round: Round): Promise<number | undefined> {
    const webhook = await this.webhooks.findOneBy({ id });
    if (!webhook?.isEnabled || (webhook.retryAt ?? 0) > Date.now()) return RECHECK_MS;
    let columns: Partial<Webhook> | undefined;
    try {
      for (const message of await this.messagesOf(webhook, changes)) {
        const { number, at } = message.first;
        const post = {
          id: `msg_${digest(webhook.secret, `${number}`, `${at}`)}`,
          body: await this.bodyOf(webhook, message),
          signal: round.signal,
        };
        const outcome = await this.poster.post(webhook, post);
        const failure =
          outcome.error === undefined ? undefined : afterFailure({ ...webhook, ...columns }, outcome);
        // What a gap or a skip has to say outlasts the delivery that follows it.
        const error = webhook.failures > 0 ? null : webhook.error;
        columns = { ...columns, ...(failure?.columns ?? { ...NOT_FAILING, deliveredAt: Date.now(), error }) };
        if (!failure || failure.isSkipped) round.done(message.last);
        if (failure || message.count > 1 || round.isOver()) return undefined;
      }
      round.done(present(changes.at(-1)));
      return undefined;
    } finally {
      if (columns) await this.webhooks.update({ id, url: webhook.url }, columns);
    }
  }

  private async messagesOf({ types, format }: Webhook, changes: Change[]): Promise<Message[]> {
    const isWanted = ({ type }: Change): boolean => types?.includes(type) ?? true;
    const wanted = changes.filter(isWanted);
    const [first] = wanted;
    if (format === 'standard' || !first || wanted.length <= MAX_CHAT_LINES)
      return wanted.map((change) => ({ first: change, last: change, count: 1 }));
    const head = await this.log.head();
    const all = { first, last: first, count: 0 };
    for (let more = changes; more.length > 0;) {
      all.count += more.filter(isWanted).length;
      all.last = present(more.at(-1));
      more = all.last.number < head.number ? await this.log.from(all.last.number + 1, CHANGES_PER_READ) : [];
    }
    return [all];
  }

  private async bodyOf({ format }: Webhook, { first: change, count }: Message): Promise<object> {
    const { type, eventId, personId, at } = change;
    const event = await this.events.findOne(eventId);
    if (format === 'standard')
      return {
        type,
        timestamp: new Date(at).toISOString(),
        data: { eventId, event: event ?? null, ...(type.startsWith('member.') && { personId }) },
      };
    if (count > 1) return chatBody(format, `${count} changes to events`);
    return chatBody(
      format,
      chatLine(format, type, eventId, event ?? (change.details as ChangeDetails | undefined)?.event),
    );
  }
}
