import { Controller, Delete, Get, Header, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiParam, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson, Public } from '../../auth/access.decorator';
import { CurrentCaller, type SignedInCaller } from '../../auth/caller';
import { EventsQueryDto } from '../../events/dto/events-query.dto';
import { CALENDAR, EventFormats } from '../../events/formats/event-formats';
import { ApiList } from '../../http/api-docs';
import { JsonApi, Media } from '../../http/media';
import { type ListBody, Responder } from '../../http/responder';
import { PersonalFeedDto } from '../dto/personal-feed.dto';
import { PersonalFeedService } from './personal-feed.service';

@ApiTags('Members')
@JsonApi()
@Controller('api')
export class PersonalFeedController {
  constructor(
    private readonly feeds: PersonalFeedService,
    private readonly formats: EventFormats,
    private readonly respond: Responder,
  ) {}

  /** Make a feed of your events, in place of the one before */
  @Post('me/calendar')
  @NeedsPerson()
  @Header('cache-control', 'no-store')
  @ApiCreatedResponse({ type: PersonalFeedDto, description: 'Its address, which is shown only now.' })
  async start(
    @CurrentCaller() { person }: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<PersonalFeedDto> {
    return {
      url: this.respond.absolute(reply, `/api/calendars/${await this.feeds.start(person.id)}.ics`),
    };
  }

  /** End the feed of your events */
  @Delete('me/calendar')
  @NeedsPerson()
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'Its address now gives 404.' })
  end(@CurrentCaller() { person }: SignedInCaller): Promise<void> {
    return this.feeds.end(person.id);
  }

  /**
   * Subscribe to a person's events
   * @throws {404} No feed has this address.
   */
  @Get('calendars/:key.ics')
  @Public()
  @Media({ produces: [CALENDAR] })
  @Header('cache-control', 'private, no-cache')
  @ApiParam({ name: 'key', description: 'From `POST /api/me/calendar`.' })
  @ApiList('An iCalendar feed. A place in a waiting list is tentative.', undefined, [CALENDAR])
  async feed(
    @Param('key') key: string,
    @Query() query: EventsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody> {
    return this.respond.list(
      reply,
      query,
      await this.feeds.list(key, query),
      await this.formats.of(CALENDAR, this.respond.absolute(reply, '')),
    );
  }
}
