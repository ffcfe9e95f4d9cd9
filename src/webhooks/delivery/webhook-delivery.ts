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

/** Another instance may have been asked to try again at once. */
const RECHECK_MS = 1000;

/** One webhook's round through the changes that wait. */
@Injectable()
export class WebhookDelivery {
  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly messages: WebhookMessages,
    private readonly poster: WebhookPoster,
  ) {}

  /** Gives how long to rest, if it cannot go on. */
  async deliver(id: number, changes: Change[], round: Round): Promise<number | undefined> {
    const webhook = await this.webhooks.findOneBy({ id });
    if (!webhook?.isEnabled || (webhook.retryAt ?? 0) > Date.now()) return RECHECK_MS;
    // What a gap or a skip has to say outlasts the deliveries that follow it.
    const cleared = webhook.failures > 0 && { error: null };
    let columns: Partial<Webhook> | undefined;
    try {
      for await (const { last, ...post } of this.messages.of(webhook, changes)) {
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
