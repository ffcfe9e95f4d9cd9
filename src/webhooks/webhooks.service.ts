import { randomUUID } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { assertKnownAdmin, type Caller } from '../auth/caller';
import { ChangeLog } from '../changes/change-log';
import { FollowersService } from '../changes/following/followers.service';
import { type Listing, mapListing } from '../common/listing';
import { redact } from '../common/redact';
import { listById } from '../database/list-by-id';
import { chatBody } from './delivery/chat-messages';
import { WebhookDispatcher } from './delivery/webhook-dispatcher';
import { newSecret, targetOf, WebhookPoster } from './delivery/webhook-poster';
import type { CreateWebhookDto, UpdateWebhookDto } from './dto/create-webhook.dto';
import {
  type CreatedWebhookDto,
  toWebhookDto,
  type WebhookDto,
  type WebhookTestDto,
} from './dto/webhook.dto';
import { followerNameOf, NOT_FAILING, Webhook } from './webhook.entity';

const ACTION = 'manage webhooks';
const TEST_ANSWER_BYTES = 1_000_000;
const TEST_ANSWER_SHOWN = 1000;

@Injectable()
export class WebhooksService {
  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly dispatcher: WebhookDispatcher,
    private readonly poster: WebhookPoster,
    private readonly log: ChangeLog,
    private readonly followers: FollowersService,
  ) {}

  list(caller: Caller): Listing<WebhookDto> {
    assertKnownAdmin(caller, ACTION);
    const stored = listById(this.webhooks, (webhook) => webhook);
    return mapListing(stored, (webhooks) => Promise.all(webhooks.map((webhook) => this.describe(webhook))));
  }

  async findOne(id: number, caller: Caller): Promise<WebhookDto> {
    return this.describe(await this.findToManage(id, caller));
  }

  async create(
    { url, types = null, format = 'standard' }: CreateWebhookDto,
    caller: Caller,
  ): Promise<CreatedWebhookDto> {
    assertKnownAdmin(caller, ACTION);
    const head = await this.log.head();
    const webhook = await this.webhooks.manager.transaction(async () => {
      const saved = await this.webhooks.save({
        url,
        types: types && [...new Set(types)],
        format,
        secret: newSecret(),
        isEnabled: 1 as const,
      });
      await this.followers.register(followerNameOf(saved.id), head);
      return saved;
    });
    await this.dispatcher.runNow();
    return { ...toWebhookDto(webhook), url, secret: webhook.secret };
  }

  /** Every update also clears the error, and makes a failing webhook try again at once. */
  async update(
    id: number,
    { url, types, format, enabled }: UpdateWebhookDto,
    caller: Caller,
  ): Promise<WebhookDto> {
    const webhook = await this.findToManage(id, caller);
    await this.webhooks.update(id, {
      ...NOT_FAILING,
      // Answers show only the origin, so a client that sends an answer back must not overwrite the URL.
      url: url === toWebhookDto(webhook).url ? undefined : url,
      types: types && [...new Set(types)],
      format,
      isEnabled: enabled === undefined ? undefined : enabled ? 1 : 0,
      error: null,
      hasGap: (await this.isBehindLog(id)) ? 1 : 0,
    });
    const changed = await this.findOne(id, caller);
    await this.dispatcher.runNow();
    return changed;
  }

  async remove(id: number, caller: Caller): Promise<void> {
    await this.findToManage(id, caller);
    await this.webhooks.manager.transaction(async () => {
      await this.webhooks.delete(id);
      await this.followers.unregister(followerNameOf(id));
    });
    await this.dispatcher.runNow();
  }

  async test(id: number, caller: Caller): Promise<WebhookTestDto> {
    const webhook = await this.findToManage(id, caller);
    const body =
      webhook.format === 'standard'
        ? { type: 'webhook.test', timestamp: new Date().toISOString(), data: { eventId: null, event: null } }
        : chatBody(webhook.format, 'This channel will hear of changes to events.');
    const outcome = await this.poster.post(webhook, {
      id: `msg_${randomUUID()}`,
      body,
      maxBytes: TEST_ANSWER_BYTES,
    });
    // A receiver's 404 page often repeats the path, which is a secret.
    const secrets = [targetOf(webhook).pathname, new URL(webhook.url).search].filter(
      (part) => part.length > 1,
    );
    const shown = redact(outcome.body, secrets).slice(0, TEST_ANSWER_SHOWN).toWellFormed();
    return { status: outcome.status ?? null, body: shown, error: outcome.error ?? null };
  }

  /** A disabled or paused webhook has not yet reached the pruned changes, so its gap is not stored yet. */
  private async describe(webhook: Webhook): Promise<WebhookDto> {
    return toWebhookDto((await this.isBehindLog(webhook.id)) ? { ...webhook, hasGap: 1 } : webhook);
  }

  private async isBehindLog(id: number): Promise<boolean> {
    const { number } = await this.log.lastPruned();
    return (await this.followers.positionOf(followerNameOf(id))) < number;
  }

  private async findToManage(id: number, caller: Caller): Promise<Webhook> {
    if (caller.isStranger) assertKnownAdmin(caller, ACTION);
    const webhook = await this.webhooks.findOneBy({ id });
    if (!webhook) throw new NotFoundException(`no webhook has id ${id}`);
    assertKnownAdmin(caller, ACTION);
    return webhook;
  }
}
