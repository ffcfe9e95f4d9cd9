import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Put, Query, Res } from '@nestjs/common';
import { ApiBody, ApiNoContentResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Creates, Public } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ApiIfNoneMatch, ApiList } from '../http/api-docs';
import { answerConditionally, type Precondition, Preconditions } from '../http/conditions';
import { Id } from '../http/id.param';
import { IdempotencyKey } from '../http/idempotency-key.param';
import { chooseType, JsonApi, Media } from '../http/media';
import { type ListBody, Responder } from '../http/responder';
import { CreateEventDto } from './dto/create-event.dto';
import { EditBody } from './dto/edit-body.decorator';
import { etagOf, EventDto } from './dto/event.dto';
import { EventsQueryDto } from './dto/events-query.dto';
import { UpdateEventDto } from './dto/update-event.dto';
import { ApiEvent, ApiEventChanges, ApiIdempotentCreation, ApiIfMatch, ETAG } from './events.openapi';
import { staleEtag } from './editing/event-rights';
import { EventsService } from './events.service';
import { EventListsService } from './finding/event-lists.service';
import { CALENDAR, EventFormats, SHEET } from './formats/event-formats';
import { IdempotencyService } from './idempotency/idempotency.service';

@ApiTags('Events')
@JsonApi()
@Controller('api/events')
export class EventsController {
  constructor(
    private readonly events: EventsService,
    private readonly lists: EventListsService,
    private readonly idempotency: IdempotencyService,
    private readonly formats: EventFormats,
    private readonly respond: Responder,
  ) {}

  /**
   * Create an event
   * @remarks With tokens on, the caller becomes its owner.
   * @throws {403} `WHO_MAY_CREATE` does not admit the caller.
   */
  @Post()
  @Creates()
  @ApiIdempotentCreation()
  async create(
    @Body() body: CreateEventDto,
    @CurrentCaller() caller: Caller,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventDto> {
    const { event, isReplay } =
      key === undefined
        ? { event: await this.events.create(body, caller), isReplay: false }
        : await this.idempotency.createOnce(key, body, caller);
    this.respond.locate(reply, event.links.self);
    if (isReplay) reply.header('idempotent-replayed', 'true');
    return withEtag(reply, event);
  }

  /**
   * List and search events
   * @remarks For what is coming up, use `from=now`, `sort=date` and `limit=20`.
   */
  @Get()
  @Public()
  @Media({ produces: ['application/json', CALENDAR, SHEET] })
  @ApiList('The events that match. `Accept: text/calendar` or `text/csv` gives them as a file.', EventDto, [
    CALENDAR,
    SHEET,
  ])
  async list(
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<EventDto>> {
    return this.respond.list(
      reply,
      query,
      await this.lists.list(query),
      await this.formats.of(chooseType(reply), this.respond.absolute(reply, '')),
    );
  }

  /**
   * Get an event
   * @throws {404} No event has this id.
   */
  @Get(':id')
  @Public()
  @ApiEvent('The event.')
  @ApiIfNoneMatch(ETAG)
  @ApiIfMatch()
  async findOne(@Id('event') id: number, @Res({ passthrough: true }) reply: FastifyReply): Promise<EventDto> {
    const event = await this.events.findOne(id);
    answerConditionally(reply, etagOf(event), staleEtag);
    return event;
  }

  /**
   * Change some fields of an event
   * @remarks `null` clears an optional field.
   * @throws {403} Only the event's owner, an organiser or an admin may do this.
   * @throws {404} No event has this id.
   */
  @Patch(':id')
  @ApiEventChanges()
  @ApiEvent('The changed event.')
  @ApiIfMatch()
  async update(
    @Id('event') id: number,
    @EditBody() body: UpdateEventDto,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventDto> {
    return withEtag(reply, await this.events.update(id, body, caller, precondition));
  }

  /**
   * Replace an event
   * @remarks Clears `endDate`, `timeZone`, `location`, `url`, `capacity` and `tags` if they are left out, and keeps any other field.
   * @throws {403} Only the event's owner, an organiser or an admin may do this.
   * @throws {404} No event has this id.
   */
  @Put(':id')
  @ApiBody({ type: CreateEventDto })
  @ApiEvent('The replaced event.')
  @ApiIfMatch()
  async replace(
    @Id('event') id: number,
    @EditBody() body: CreateEventDto,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventDto> {
    return withEtag(reply, await this.events.replace(id, body, caller, precondition));
  }

  /**
   * Delete an event
   * @throws {403} Only the event's owner or an admin may do this.
   * @throws {404} No event has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The event is gone.' })
  @ApiIfMatch()
  remove(
    @Id('event') id: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
  ): Promise<void> {
    return this.events.remove(id, caller, precondition);
  }
}

function withEtag(reply: FastifyReply, event: EventDto): EventDto {
  reply.header('etag', etagOf(event));
  return event;
}
