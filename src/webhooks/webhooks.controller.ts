import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ApiList, LOCATION_HEADER } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { PageQueryDto } from '../http/paging/page-query.dto';
import { type ListBody, Responder } from '../http/responder';
import { CreateWebhookDto, UpdateWebhookDto } from './dto/create-webhook.dto';
import { CreatedWebhookDto, WebhookDto, WebhookTestDto } from './dto/webhook.dto';
import { WebhooksService } from './webhooks.service';

@ApiTags('Changes')
@JsonApi()
@Controller('api/webhooks')
export class WebhooksController {
  constructor(
    private readonly webhooks: WebhooksService,
    private readonly respond: Responder,
  ) {}

  /**
   * Create a webhook
   * @remarks It hears of changes from now on, in order, and each at least once.
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   */
  @Post()
  @ApiCreatedResponse({
    type: CreatedWebhookDto,
    description: 'The new webhook, with its secret.',
    headers: LOCATION_HEADER,
  })
  async create(
    @Body() body: CreateWebhookDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<CreatedWebhookDto> {
    const webhook = await this.webhooks.create(body, caller);
    this.respond.locate(reply, `/api/webhooks/${webhook.id}`);
    return webhook;
  }

  /**
   * List webhooks
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   */
  @Get()
  @ApiList('The webhooks.', WebhookDto)
  list(
    @Query() query: PageQueryDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<WebhookDto>> {
    return this.respond.list(reply, query, this.webhooks.list(caller));
  }

  /**
   * Get a webhook
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   * @throws {404} No webhook has this id.
   */
  @Get(':id')
  @ApiOkResponse({ type: WebhookDto, description: 'The webhook.' })
  findOne(@Id('webhook') id: number, @CurrentCaller() caller: Caller): Promise<WebhookDto> {
    return this.webhooks.findOne(id, caller);
  }

  /**
   * Change, disable or enable a webhook
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   * @throws {404} No webhook has this id.
   */
  @Patch(':id')
  @ApiOkResponse({ type: WebhookDto, description: 'The changed webhook.' })
  update(
    @Id('webhook') id: number,
    @Body() body: UpdateWebhookDto,
    @CurrentCaller() caller: Caller,
  ): Promise<WebhookDto> {
    return this.webhooks.update(id, body, caller);
  }

  /**
   * Delete a webhook
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   * @throws {404} No webhook has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The webhook is gone.' })
  remove(@Id('webhook') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.webhooks.remove(id, caller);
  }

  /**
   * Post a test message
   * @throws {403} Only an admin may do this, and nobody with `AUTH=off`.
   * @throws {404} No webhook has this id.
   */
  @Post(':id/test')
  @HttpCode(200)
  @ApiOkResponse({ type: WebhookTestDto, description: 'What the receiver said.' })
  test(@Id('webhook') id: number, @CurrentCaller() caller: Caller): Promise<WebhookTestDto> {
    return this.webhooks.test(id, caller);
  }
}
