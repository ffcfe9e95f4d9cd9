import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Creates, Public } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { EventDto } from '../events/dto/event.dto';
import { EventsQueryDto } from '../events/dto/events-query.dto';
import { ApiIfMatch } from '../events/events.openapi';
import { ApiIfNoneMatch, ApiList, FILE_ETAG, LOCATION_HEADER } from '../http/api-docs';
import { answerConditionally, type Precondition, Preconditions } from '../http/conditions';
import { etagOfJson, staleEtagOf, withEtag } from '../http/json-etag';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { PageQueryDto } from '../http/paging/page-query.dto';
import { type ListBody, Responder } from '../http/responder';
import { CreateSeriesDto } from './dto/create-series.dto';
import { SeriesDto } from './dto/series.dto';
import { UpdateSeriesDto } from './dto/update-series.dto';
import { SeriesService } from './series.service';

@ApiTags('Series')
@JsonApi()
@Controller('api/series')
export class SeriesController {
  constructor(
    private readonly series: SeriesService,
    private readonly respond: Responder,
  ) {}

  /**
   * Create a series
   * @remarks Its dates are ordinary events, and exist for the next twelve months.
   * @throws {403} `WHO_MAY_CREATE` does not admit the caller.
   * @throws {409} The caller erased themselves while the request ran.
   */
  @Post()
  @Creates()
  @ApiCreatedResponse({
    type: SeriesDto,
    description: 'The new series.',
    headers: { ...LOCATION_HEADER, ...FILE_ETAG },
  })
  async create(
    @Body() body: CreateSeriesDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SeriesDto> {
    const series = await this.series.create(body, caller);
    this.respond.locate(reply, series.links.self);
    return withEtag(reply, series);
  }

  /** List series */
  @Get()
  @Public()
  @ApiList('The series.', SeriesDto)
  list(
    @Query() query: PageQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<SeriesDto>> {
    return this.respond.list(reply, query, this.series.list());
  }

  /**
   * Get a series
   * @throws {404} No series has this id.
   */
  @Get(':id')
  @Public()
  @ApiOkResponse({ type: SeriesDto, description: 'The series.', headers: FILE_ETAG })
  @ApiIfNoneMatch(FILE_ETAG)
  @ApiIfMatch('series')
  async findOne(
    @Id('series') id: number,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SeriesDto> {
    const series = await this.series.findOne(id);
    answerConditionally(reply, etagOfJson(series), () => staleEtagOf('series'));
    return series;
  }

  /**
   * List the dates of a series
   * @throws {404} No series has this id.
   */
  @Get(':id/events')
  @Public()
  @ApiList('The events that match.', EventDto)
  async events(
    @Id('series') id: number,
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<EventDto>> {
    return this.respond.list(reply, query, await this.series.listEvents(id, query));
  }

  /**
   * Change a series
   * @remarks It reaches the dates that have not started, wherever they still have the series' former value.
   * @throws {403} Only the series' owner or an admin may do this, and only someone who may create events may add dates.
   * @throws {404} No series has this id.
   */
  @Patch(':id')
  @ApiOkResponse({ type: SeriesDto, description: 'The changed series.', headers: FILE_ETAG })
  @ApiIfMatch('series')
  async update(
    @Id('series') id: number,
    @Body() body: UpdateSeriesDto,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SeriesDto> {
    return withEtag(reply, await this.series.update(id, body, caller, precondition));
  }

  /**
   * Delete a series
   * @throws {403} Only the series' owner or an admin may do this.
   * @throws {404} No series has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({
    description: 'Coming dates that have members or edits are cancelled, and the others deleted.',
  })
  @ApiIfMatch('series')
  remove(
    @Id('series') id: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
  ): Promise<void> {
    return this.series.remove(id, caller, precondition);
  }
}
