import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { Change } from '../../changes/change';
import type { Round } from '../../changes/following/following';
import { present } from '../../common/collections';
import { NOT_FAILING, Webhook } from '../webhook.entity';
import { afterFailure } from './retry-policy';
import { WebhookMessages } from './webhook-messages';
import { WebhookPoster } from './webhook-poster';

/** A paused webhook is read again this often, because a PATCH on another instance may end the pause. */
const RECHECK_MS = 1000;

/** Posts the changes that wait for one webhook, and stores how that went. */
@Injectable()
export class WebhookDelivery {
  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly messages: WebhookMessages,
    private readonly poster: WebhookPoster,
  ) {}

  /** Returns the milliseconds to wait if the webhook cannot go on now. */
  async deliver(id: number, changes: Change[], round: Round): Promise<number | undefined> {
    const webhook = await this.webhooks.findOneBy({ id });
    if (!webhook?.isEnabled) return RECHECK_MS;
    const pauseMs = (webhook.retryAt ?? 0) - Date.now();
    if (pauseMs > 0) return Math.min(pauseMs, RECHECK_MS);
    const messages = await this.messages.of(webhook, changes, round.signal);
    if (!messages) return RECHECK_MS;
    // A successful delivery clears the error of an earlier failure, but keeps an error that reports a skipped change.
    const cleared = webhook.failures > 0 && { error: null };
    let columns: Partial<Webhook> | undefined;
    try {
      for await (const { last, ...post } of messages) {
        const outcome = await this.poster.post(webhook, { ...post, signal: round.signal });
        const failure = outcome.error && afterFailure({ ...webhook, ...columns }, outcome);
        const result = failure ? failure.columns : { ...NOT_FAILING, ...cleared, deliveredAt: Date.now() };
        columns = { ...columns, ...result };
        if (!failure || failure.isSkipped) round.done(last);
        if (failure || round.isOver()) return undefined;
      }
      round.done(present(changes.at(-1)));
      return undefined;
    } finally {
      if (columns) await this.webhooks.update({ id, url: webhook.url }, columns);
    }
  }
}
