import { Body, Controller, Delete, Get, HttpCode, Patch, Query, Res } from '@nestjs/common';
import { ApiBody, ApiNoContentResponse, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { AllowSuspended, NeedsPerson, StoresNoDetails } from '../../auth/access.decorator';
import { CurrentCaller, type SignedInCaller } from '../../auth/caller';
import { PeopleService } from '../../auth/people.service';
import { EventsQueryDto } from '../../events/dto/events-query.dto';
import { ApiList } from '../../http/api-docs';
import { JsonApi } from '../../http/media';
import { type ListBody, Responder } from '../../http/responder';
import { ChangedMeDto, EraseMeQueryDto, MeDto, UpdateMeDto } from '../dto/me.dto';
import { MyEventDto } from '../dto/member.dto';
import { MeService } from './me.service';
import { MyEventsService } from './my-events.service';

@ApiTags('Members')
@NeedsPerson()
@JsonApi()
@Controller('api/me')
export class MeController {
  constructor(
    private readonly me: MeService,
    private readonly myEvents: MyEventsService,
    private readonly people: PeopleService,
    private readonly respond: Responder,
  ) {}

  /** See who you are */
  @Get()
  @AllowSuspended()
  @ApiOkResponse({ type: MeDto, description: 'The person behind the token.' })
  show(@CurrentCaller() caller: SignedInCaller): Promise<MeDto> {
    return this.me.show(caller);
  }

  /**
   * Change your settings
   * @remarks Either all the fields that you send change, or none does.
   * @throws {409} The caller erased themselves while the request ran.
   */
  @Patch()
  @ApiOperation({ operationId: 'Preferences_update' })
  @ApiBody({ type: UpdateMeDto })
  @ApiOkResponse({ type: ChangedMeDto, description: 'You, after the change.' })
  update(@Body() body: unknown, @CurrentCaller() caller: SignedInCaller): Promise<MeDto> {
    return this.me.update(body, caller);
  }

  /** List the events that you own or have joined */
  @Get('events')
  @ApiList('The events that match.', MyEventDto)
  async events(
    @Query() query: EventsQueryDto,
    @CurrentCaller() { person }: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<MyEventDto>> {
    return this.respond.list(reply, query, await this.myEvents.list(person.id, query));
  }

  /** Erase your name, address and memberships */
  @Delete()
  @AllowSuspended()
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'They are erased. Your events stay, with no owner.' })
  erase(@Query() { signOut }: EraseMeQueryDto, @CurrentCaller() { person }: SignedInCaller): Promise<void> {
    return this.people.erase(person.id, { revoke: signOut });
  }

  /** Revoke all your tokens */
  @Delete('tokens')
  @StoresNoDetails()
  @HttpCode(204)
  @ApiNoContentResponse({
    description: 'Those issued until now get 401, this one too, and your feed has ended.',
  })
  revokeTokens(@CurrentCaller() { person }: SignedInCaller): Promise<void> {
    return this.people.revokeTokens(person);
  }
}
