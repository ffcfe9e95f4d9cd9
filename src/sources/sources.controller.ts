import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query, Res } from '@nestjs/common';
import {
  ApiCreatedResponse,
  ApiForbiddenResponse,
  ApiNoContentResponse,
  ApiOkResponse,
  ApiTags,
} from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ApiList, LOCATION_HEADER } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { PageQueryDto } from '../http/paging/page-query.dto';
import { type ListBody, Responder } from '../http/responder';
import { CreateSourceDto } from './dto/create-source.dto';
import { SourceDto } from './dto/source.dto';
import { UpdateSourceDto } from './dto/update-source.dto';
import { SourcesService } from './sources.service';

@ApiTags('Sources')
@ApiForbiddenResponse({ description: 'Only an admin may do this, and nobody with `AUTH=off`.' })
@JsonApi()
@Controller('api/sources')
export class SourcesController {
  constructor(
    private readonly sources: SourcesService,
    private readonly respond: Responder,
  ) {}

  /** List the calendars that are followed */
  @Get()
  @ApiList('The sources.', SourceDto)
  list(
    @Query() query: PageQueryDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<SourceDto>> {
    return this.respond.list(reply, query, this.sources.list(caller));
  }

  /**
   * Follow a calendar
   * @remarks The first fetch follows at once, and then one every `SOURCE_REFRESH_MINUTES`.
   * @throws {409} Another source has this address.
   */
  @Post()
  @ApiCreatedResponse({ type: SourceDto, description: 'The new source.', headers: LOCATION_HEADER })
  async create(
    @Body() body: CreateSourceDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SourceDto> {
    const source = await this.sources.create(body, caller);
    this.respond.locate(reply, `/api/sources/${source.id}`);
    return source;
  }

  /**
   * Get a source
   * @throws {404} No source has this id.
   */
  @Get(':id')
  @ApiOkResponse({ type: SourceDto, description: 'The source.' })
  findOne(@Id('source') id: number, @CurrentCaller() caller: Caller): Promise<SourceDto> {
    return this.sources.findOne(id, caller);
  }

  /**
   * Fetch a source now
   * @throws {404} No source has this id.
   */
  @Post(':id/refresh')
  @HttpCode(200)
  @ApiOkResponse({
    type: SourceDto,
    description: 'The source after the fetch, with its `error` if that failed.',
  })
  refresh(@Id('source') id: number, @CurrentCaller() caller: Caller): Promise<SourceDto> {
    return this.sources.refresh(id, caller);
  }

  /**
   * Change a source's address or tags
   * @throws {404} No source has this id.
   * @throws {409} Another source has this address.
   */
  @Patch(':id')
  @ApiOkResponse({ type: SourceDto, description: 'The changed source. A fetch follows.' })
  update(
    @Id('source') id: number,
    @Body() body: UpdateSourceDto,
    @CurrentCaller() caller: Caller,
  ): Promise<SourceDto> {
    return this.sources.update(id, body, caller);
  }

  /**
   * Stop following a calendar
   * @throws {404} No source has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The source is gone. Its events stay.' })
  remove(@Id('source') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.sources.remove(id, caller);
  }
}
