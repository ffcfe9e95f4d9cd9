import { Body, Controller, Get, HttpCode, Post } from '@nestjs/common';
import { ApiAcceptedResponse, ApiBody, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import { type Caller, CurrentCaller, FieldValidationPipe, Id, JsonApi, Media, NeedsPerson } from '../core';
import { AnnouncementsService } from './announcements.service';
import { AnnounceDto, AnnouncementDto } from './dto/announcement.dto';

@ApiTags('Followers')
@NeedsPerson()
@JsonApi()
@Controller('api/events/:id/announcement')
export class AnnouncementsController {
  constructor(
    private readonly announcements: AnnouncementsService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  /**
   * See whether an event has been announced, and how many it would reach
   * @throws {403} The caller does not manage the event, or is neither an admin nor trusted.
   * @throws {404} No event has this id.
   */
  @Get()
  @ApiOkResponse({ type: AnnouncementDto, description: 'The state of its announcement.' })
  findOne(@Id('event') id: number, @CurrentCaller() caller: Caller): Promise<AnnouncementDto> {
    return this.announcements.findOne(id, caller);
  }

  /**
   * Announce an event to the group's followers
   * @throws {403} The caller does not manage the event, or is neither an admin nor trusted.
   * @throws {404} No event has this id, or mail is off.
   * @throws {409} The event has been announced already, is cancelled, or is over.
   */
  @Post()
  @HttpCode(202)
  @Media({ produces: [] })
  @ApiBody({ type: AnnounceDto, required: false })
  @ApiAcceptedResponse({ description: 'A mail waits for each follower who has not joined the event.' })
  async announce(
    @Id('event') id: number,
    @Body() body: unknown,
    @CurrentCaller() caller: Caller,
  ): Promise<void> {
    // The global pipe would refuse a request that has no body.
    return this.announcements.announce(id, await this.pipe.toDto(AnnounceDto, body ?? {}), caller);
  }
}
