import { Controller, Delete, Get, HttpCode, Put, Query, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '../../auth/access.decorator';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { ApiList } from '../../http/api-docs';
import { type Precondition, Preconditions } from '../../http/conditions';
import { Id } from '../../http/id.param';
import { JsonApi } from '../../http/media';
import { type ListBody, Responder } from '../../http/responder';
import { TagDto } from '../../tags/dto/tag.dto';
import { EventDto } from '../dto/event.dto';
import { EventsQueryDto } from '../dto/events-query.dto';
import { EventTagsService } from './event-tags.service';
import { ApiIfMatch } from '../events.openapi';
import { EventListsService } from '../finding/event-lists.service';

/**
 * The routes between events and tags. They live here because `events/` may import `tags/`, but not the other way round.
 */
@ApiTags('Tags')
@JsonApi()
@Controller('api')
export class EventTagsController {
  constructor(
    private readonly eventTags: EventTagsService,
    private readonly lists: EventListsService,
    private readonly respond: Responder,
  ) {}

  /**
   * List the events that have a tag
   * @throws {404} No tag has this id.
   */
  @Get('tags/:id/events')
  @Public()
  @ApiList('The events that match.', EventDto)
  async eventsOfTag(
    @Id('tag') id: number,
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<EventDto>> {
    return this.respond.list(reply, query, await this.lists.listOfTag(id, query));
  }

  /**
   * List an event's tags
   * @throws {404} No event has this id.
   */
  @Get('events/:id/tags')
  @Public()
  @ApiOkResponse({ type: [TagDto], description: 'The tags, by name.' })
  tagsOfEvent(@Id('event') id: number): Promise<TagDto[]> {
    return this.eventTags.list(id);
  }

  /**
   * Put a tag on an event
   * @throws {403} Only the event's owner, an organiser or an admin may do this.
   * @throws {404} The event or the tag does not exist.
   * @throws {409} The event has 20 tags already.
   */
  @Put('events/:id/tags/:tagId')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The event has the tag.' })
  @ApiIfMatch()
  add(
    @Id('event') id: number,
    @Id('tag', 'tagId') tagId: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
  ): Promise<void> {
    return this.eventTags.add(id, tagId, caller, precondition);
  }

  /**
   * Take a tag off an event
   * @throws {403} Only the event's owner, an organiser or an admin may do this.
   * @throws {404} The event does not exist, or does not have the tag.
   */
  @Delete('events/:id/tags/:tagId')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The event no longer has the tag.' })
  @ApiIfMatch()
  remove(
    @Id('event') id: number,
    @Id('tag', 'tagId') tagId: number,
    @CurrentCaller() caller: Caller,
    @Preconditions() precondition: Precondition,
  ): Promise<void> {
    return this.eventTags.remove(id, tagId, caller, precondition);
  }
}
