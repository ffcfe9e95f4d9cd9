import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query, Res } from '@nestjs/common';
import {
  ApiCreatedResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiTags,
  getSchemaPath,
} from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import {
  answerConditionally,
  ApiIfMatch,
  ApiIfNoneMatch,
  ApiList,
  type Caller,
  Creates,
  CurrentCaller,
  etagOf,
  etagOfJson,
  EventDto,
  FILE_ETAG,
  Id,
  JsonApi,
  type ListBody,
  LOCATION_HEADER,
  PageQueryDto,
  type Precondition,
  Preconditions,
  Responder,
  SeriesDto,
  staleEtagOf,
  withEtag,
} from '../core';
import { DraftsService } from './drafts.service';
import { type DraftDto, DraftSchema } from './dto/draft.dto';
import { SaveDraftDto } from './dto/save-draft.dto';

const CREATED_HEADERS = { ...LOCATION_HEADER, ...FILE_ETAG };

@ApiTags('Drafts')
@JsonApi()
@Controller('api/drafts')
export class DraftsController {
  constructor(
    private readonly drafts: DraftsService,
    private readonly respond: Responder,
  ) {}

  /**
   * Save a draft
   * @remarks Only you and admins can see it. With `repeat` it will become a series.
   * @throws {403} `WHO_MAY_CREATE` does not admit the caller, or they have 1,000 drafts.
   * @throws {409} The caller erased themselves while the request ran.
   */
  @Post()
  @Creates()
  @ApiCreatedResponse({ type: DraftSchema, description: 'The new draft.', headers: CREATED_HEADERS })
  async create(
    @Body() body: SaveDraftDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<DraftDto> {
    const draft = await this.drafts.create(body, caller);
    this.respond.locate(reply, draft.links.self);
    return withEtag(reply, draft);
  }

  /** List your drafts */
  @Get()
  @ApiList("Your drafts. An admin gets everyone's.", DraftSchema)
  list(
    @Query() query: PageQueryDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<DraftDto>> {
    return this.respond.list(reply, query, this.drafts.list(caller));
  }

  /**
   * Get a draft
   * @throws {404} No draft has this id, or it is someone else's.
   */
  @Get(':id')
  @ApiOkResponse({ type: DraftSchema, description: 'The draft.', headers: FILE_ETAG })
  @ApiIfNoneMatch(FILE_ETAG)
  @ApiIfMatch('draft')
  async findOne(
    @Id('draft') id: number,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<DraftDto> {
    const draft = await this.drafts.findOne(id, caller);
    answerConditionally(reply, etagOfJson(draft), () => staleEtagOf('draft'));
    return draft;
  }

  /**
   * Change some fields of a draft
   * @remarks `null` clears a field.
   * @throws {404} No draft has this id, or it is someone else's.
   */
  @Patch(':id')
  @ApiOkResponse({ type: DraftSchema, description: 'The changed draft.', headers: FILE_ETAG })
  @ApiIfMatch('draft')
  async update(
    @Id('draft') id: number,
    @Body() body: SaveDraftDto,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<DraftDto> {
    return withEtag(reply, await this.drafts.update(id, body, caller, precondition));
  }

  /**
   * Delete a draft
   * @throws {404} No draft has this id, or it is someone else's.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The draft is gone.' })
  @ApiIfMatch('draft')
  remove(
    @Id('draft') id: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
  ): Promise<void> {
    return this.drafts.remove(id, caller, precondition);
  }

  /**
   * Publish a draft
   * @remarks The draft must pass the rules of a POST by its author. If it does not, it stays as it is.
   * @throws {403} `WHO_MAY_CREATE` does not admit the draft's author.
   * @throws {404} No draft has this id, or it is someone else's.
   */
  @Post(':id/publish')
  @ApiCreatedResponse({
    description: "The new event or series, which the draft's author owns. The draft is gone.",
    schema: { oneOf: [{ $ref: getSchemaPath(EventDto) }, { $ref: getSchemaPath(SeriesDto) }] },
    headers: CREATED_HEADERS,
  })
  @ApiIfMatch('draft')
  async publish(
    @Id('draft') id: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<EventDto | SeriesDto> {
    const published = await this.drafts.publish(id, caller, precondition);
    this.respond.locate(reply, published.links.self);
    return withEtag(reply, published, 'uid' in published ? etagOf(published) : undefined);
  }
}
