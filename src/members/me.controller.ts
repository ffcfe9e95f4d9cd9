import { Controller, Delete, Get, HttpCode, Query, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson } from '../auth/access.decorator';
import { CurrentCaller, type SignedInCaller } from '../auth/caller';
import { EventDto } from '../events/dto/event.dto';
import { EventsQueryDto } from '../events/dto/events-query.dto';
import { ApiList } from '../http/api-docs';
import { JsonApi } from '../http/media';
import { type ListBody, Responder } from '../http/responder';
import { MeDto, toMeDto } from './dto/me.dto';
import { MembersService } from './members.service';

@ApiTags('Members')
@NeedsPerson()
@JsonApi()
@Controller('api/me')
export class MeController {
  constructor(
    private readonly members: MembersService,
    private readonly respond: Responder,
  ) {}

  /** See who you are */
  @Get()
  @ApiOkResponse({ type: MeDto, description: 'The person behind the token.' })
  show(@CurrentCaller() { person }: SignedInCaller): MeDto {
    return toMeDto(person);
  }

  /** List the events that you own or have joined */
  @Get('events')
  @ApiList('The events that match.', EventDto)
  async events(
    @Query() query: EventsQueryDto,
    @CurrentCaller() { person }: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<EventDto>> {
    return this.respond.list(reply, query, await this.members.eventsOf(person.id, query));
  }

  /** Erase your name, address and memberships */
  @Delete()
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'They are erased. Your events stay, with no owner.' })
  erase(@CurrentCaller() { person }: SignedInCaller): Promise<void> {
    return this.members.erase(person.id);
  }
}
