import { randomUUID } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { assertKnownAdmin, type Caller } from '../auth/caller';
import { ChangeLog } from '../changes/change-log';
import { FollowersService } from '../changes/following/followers.service';
import type { Listing } from '../common/listing';
import { redact } from '../common/redact';
import { listById } from '../database/list-by-id';
import { chatBody } from './delivery/chat-messages';
import { WebhookDispatcher } from './delivery/webhook-dispatcher';
import { newSecret, WebhookPoster } from './delivery/webhook-poster';
import type { CreateWebhookDto, UpdateWebhookDto } from './dto/create-webhook.dto';
import {
  type CreatedWebhookDto,
  toWebhookDto,
  type WebhookDto,
  type WebhookTestDto,
} from './dto/webhook.dto';
import { followerNameOf, NOT_FAILING, Webhook } from './webhook.entity';

const ACTION = 'manage webhooks';
const GAP = 'changes were pruned while it was disabled, so it went on at the oldest that is still kept';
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
    return listById(this.webhooks, toWebhookDto);
  }

  async findOne(id: number, caller: Caller): Promise<WebhookDto> {
    return toWebhookDto(await this.findToManage(id, caller));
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

  /** Any change is a reason to try again at once. */
  async update(
    id: number,
    { url, types, format, enabled }: UpdateWebhookDto,
    caller: Caller,
  ): Promise<WebhookDto> {
    const webhook = await this.findToManage(id, caller);
    const position = await this.followers.positionOf(followerNameOf(id));
    const hasGap = enabled && position < (await this.log.lastPruned()).number;
    await this.webhooks.update(id, {
      ...NOT_FAILING,
      // A client that sends back what it got knows only the origin.
      url: url === toWebhookDto(webhook).url ? undefined : url,
      types: types && [...new Set(types)],
      format,
      isEnabled: enabled === undefined ? undefined : enabled ? 1 : 0,
      error: hasGap ? GAP : null,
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
    // A receiver's "not found" often repeats the path.
    const { pathname, search } = new URL(webhook.url);
    const secrets = [pathname, search].filter((part) => part.length > 1);
    const shown = redact(outcome.body, secrets).slice(0, TEST_ANSWER_SHOWN).toWellFormed();
    return { status: outcome.status ?? null, body: shown, error: outcome.error ?? null };
  }

  private async findToManage(id: number, caller: Caller): Promise<Webhook> {
    if (caller.isStranger) assertKnownAdmin(caller, ACTION);
    const webhook = await this.webhooks.findOneBy({ id });
    if (!webhook) throw new NotFoundException(`no webhook has id ${id}`);
    assertKnownAdmin(caller, ACTION);
    return webhook;
  }
}
