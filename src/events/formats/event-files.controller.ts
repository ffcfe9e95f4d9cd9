import { Controller, Get, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '../../auth/access.decorator';
import { digest } from '../../common/digest';
import type { ListFormat } from '../../common/listing';
import { ApiIfNoneMatch, ApiList, FILE_ETAG, textContent } from '../../http/api-docs';
import { setWeakEtag } from '../../http/conditions';
import { Id } from '../../http/id.param';
import { JsonApi, Media } from '../../http/media';
import { type ListBody, Responder } from '../../http/responder';
import type { EventDto } from '../dto/event.dto';
import { EventsQueryDto, RssQueryDto } from '../dto/events-query.dto';
import { EventsService } from '../events.service';
import { EventListsService } from '../finding/event-lists.service';
import { CALENDAR, EventFormats, RSS, SHEET } from './event-formats';

@ApiTags('Files')
@Public()
@JsonApi()
@Controller('api')
export class EventFilesController {
  constructor(
    private readonly events: EventsService,
    private readonly lists: EventListsService,
    private readonly formats: EventFormats,
    private readonly respond: Responder,
  ) {}

  /** Subscribe to events as a calendar */
  @Get('events.ics')
  @Media({ produces: [CALENDAR] })
  @ApiList('An iCalendar feed of the events that match.', undefined, [CALENDAR])
  async feed(
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody> {
    return this.respond.list(
      reply,
      query,
      await this.lists.list(query),
      await this.formatFor(reply, CALENDAR),
    );
  }

  /**
   * Add one event to a calendar
   * @throws {404} No event has this id.
   */
  @Get('events/:id.ics')
  @Media({ produces: [CALENDAR] })
  @ApiOkResponse({ description: 'An iCalendar file.', content: textContent([CALENDAR]), headers: FILE_ETAG })
  @ApiIfNoneMatch(FILE_ETAG)
  async calendarOfOne(
    @Id('event') id: number,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const [event, format] = await Promise.all([this.events.findOne(id), this.formatFor(reply, CALENDAR)]);
    reply.type(format.type).header('content-disposition', `attachment; filename="event-${id}.ics"`);
    const text = format.head + format.render(event) + format.tail;
    setWeakEtag(reply, digest(text));
    return text;
  }

  /** Download events as a sheet */
  @Get('events.csv')
  @Media({ produces: [SHEET] })
  @ApiList('CSV of the events that match, for Excel and its kind.', undefined, [SHEET])
  async sheet(
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody> {
    reply.header('content-disposition', 'attachment; filename="events.csv"');
    return this.respond.list(reply, query, await this.lists.list(query), await this.formatFor(reply, SHEET));
  }

  /**
   * Subscribe to new events as RSS
   * @remarks By default it has the 50 newest.
   */
  @Get('events.rss')
  // Some feed readers ask for plain XML.
  @Media({ produces: [RSS, 'application/xml', 'text/xml'] })
  @ApiList('An RSS 2.0 feed of the events that match.', undefined, [RSS])
  async rss(@Query() query: RssQueryDto, @Res({ passthrough: true }) reply: FastifyReply): Promise<ListBody> {
    return this.respond.list(reply, query, await this.lists.list(query), await this.formatFor(reply, RSS));
  }

  private formatFor(reply: FastifyReply, type: string): Promise<ListFormat<EventDto>> {
    return this.formats.of(type, this.respond.absolute(reply, ''));
  }
}
