import {
  Body,
  Controller,
  Delete,
  Get,
  Header,
  HttpCode,
  HttpStatus,
  Patch,
  Post,
  Put,
  Query,
  Res,
} from '@nestjs/common';
import { ApiBody, ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson, Public } from '../auth/access.decorator';
import { type Caller, CurrentCaller, type SignedInCaller } from '../auth/caller';
import { eventPath } from '../events/dto/event.dto';
import { SHEET } from '../events/formats/event-formats';
import { ApiList, LOCATION_HEADER } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi, Media } from '../http/media';
import { PageQueryDto } from '../http/paging/page-query.dto';
import { type ListBody, Responder } from '../http/responder';
import { DoorService } from './door/door.service';
import { ChangeRoleDto } from './dto/change-role.dto';
import { answersIn, JoinDto, MemberDto } from './dto/member.dto';
import { ParticipationDto } from './dto/participation.dto';
import { MembersService } from './members.service';

@ApiTags('Members')
@NeedsPerson()
@JsonApi()
@Controller('api/events/:id')
export class MembersController {
  constructor(
    private readonly members: MembersService,
    private readonly door: DoorService,
    private readonly respond: Responder,
  ) {}

  /**
   * Join an event
   * @remarks Past its capacity, you are waitlisted. Joining again with `answers` replaces them, and keeps your place.
   * @throws {404} No event has this id.
   * @throws {409} The event is cancelled, or joining is not open.
   */
  @Post('members')
  @ApiBody({ type: JoinDto, required: false })
  @ApiCreatedResponse({ type: MemberDto, description: 'You have joined.', headers: LOCATION_HEADER })
  @ApiOkResponse({ type: MemberDto, description: 'You were a member already.' })
  async join(
    @Id('event') id: number,
    @Body() body: unknown,
    @CurrentCaller() caller: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<MemberDto> {
    const { member, isNew } = await this.members.join(id, caller, answersIn(body));
    if (isNew) this.respond.locate(reply, `${eventPath(id)}/members/${member.id}`);
    else reply.code(HttpStatus.OK);
    return member;
  }

  /**
   * List an event's members
   * @throws {403} The caller is not a member of the event.
   * @throws {404} No event has this id.
   */
  @Get('members')
  @ApiList('The owner, then the members in the order of joining.', MemberDto)
  async list(
    @Id('event') id: number,
    @Query() query: PageQueryDto,
    @CurrentCaller() caller: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<MemberDto>> {
    return this.respond.list(reply, query, await this.members.list(id, caller));
  }

  /**
   * Leave an event
   * @throws {403} The caller is not a member of the event.
   * @throws {404} No event has this id.
   * @throws {409} The owner cannot leave.
   */
  @Delete('members')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'You have left. Your seat goes to whoever has waited longest.' })
  leave(@Id('event') id: number, @CurrentCaller() caller: SignedInCaller): Promise<void> {
    return this.members.leave(id, caller);
  }

  /**
   * Download the list for the door
   * @throws {403} The caller does not manage the event.
   * @throws {404} No event has this id.
   */
  @Get('members.csv')
  @Media({ produces: [SHEET] })
  @ApiList('CSV of the members, with their addresses, arrivals and answers.', undefined, [SHEET])
  async sheet(
    @Id('event') id: number,
    @Query() query: PageQueryDto,
    @CurrentCaller() caller: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<MemberDto>> {
    const { members, format } = await this.door.sheet(id, caller);
    reply.header('content-disposition', `attachment; filename="members-${id}.csv"`);
    return this.respond.list(reply, query, members, format);
  }

  /**
   * See what you can do about an event
   * @remarks It needs no token, and gives what a page must know to show the right button.
   * @throws {404} No event has this id.
   */
  @Get('me')
  @Public()
  @Header('cache-control', 'private, no-store')
  @ApiOkResponse({
    type: ParticipationDto,
    description: 'Your membership and rights, and whether joining is open.',
  })
  participation(@Id('event') id: number, @CurrentCaller() caller: Caller): Promise<ParticipationDto> {
    return this.members.participation(id, caller);
  }

  /**
   * See your own place
   * @throws {404} The event does not exist, or you are not its member.
   */
  @Get('members/me')
  @ApiOkResponse({ type: MemberDto, description: 'You, as a member.' })
  findMe(@Id('event') id: number, @CurrentCaller() caller: SignedInCaller): Promise<MemberDto> {
    return this.members.findOne(id, caller.person.id, caller);
  }

  /**
   * Change a member's role
   * @throws {403} Only the event's owner or an admin may do this.
   * @throws {404} The event does not exist, or this person is not its member.
   * @throws {409} The member is the owner.
   */
  @Patch('members/:memberId')
  @ApiOkResponse({ type: MemberDto, description: 'The member. A former owner is now an organiser.' })
  changeRole(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @Body() { role }: ChangeRoleDto,
    @CurrentCaller() caller: SignedInCaller,
  ): Promise<MemberDto> {
    return this.members.changeRole(id, memberId, role, caller);
  }

  /**
   * Get a member
   * @throws {403} The caller is not a member of the event.
   * @throws {404} The event does not exist, or this person is not its member.
   */
  @Get('members/:memberId')
  @ApiOkResponse({ type: MemberDto, description: 'The member.' })
  findOne(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @CurrentCaller() caller: SignedInCaller,
  ): Promise<MemberDto> {
    return this.members.findOne(id, memberId, caller);
  }

  /**
   * Remove a member
   * @remarks Members may also remove themselves.
   * @throws {403} The caller does not manage the event, or is an organiser who would remove another.
   * @throws {404} The event does not exist, or this person is not its member.
   * @throws {409} The owner cannot leave.
   */
  @Delete('members/:memberId')
  @HttpCode(204)
  @ApiNoContentResponse({
    description: 'The member is removed. Their seat goes to whoever has waited longest.',
  })
  remove(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @CurrentCaller() caller: SignedInCaller,
  ): Promise<void> {
    return this.members.remove(id, memberId, caller);
  }

  /**
   * Tick a member in at the door
   * @throws {403} The caller does not manage the event.
   * @throws {404} The event does not exist, or this person is not its member.
   * @throws {409} The member is the owner.
   */
  @Put('members/:memberId/arrival')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The member has `arrivedAt`. An earlier time stays.' })
  tickIn(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @CurrentCaller() caller: SignedInCaller,
  ): Promise<void> {
    return this.door.setArrival(id, memberId, true, caller);
  }

  /**
   * Undo a member's arrival
   * @throws {403} The caller does not manage the event.
   * @throws {404} The event does not exist, or this person is not its member.
   * @throws {409} The member is the owner.
   */
  @Delete('members/:memberId/arrival')
  @HttpCode(204)
  @ApiNoContentResponse({ description: "The member's `arrivedAt` is null." })
  undoArrival(
    @Id('event') id: number,
    @Id('member', 'memberId') memberId: number,
    @CurrentCaller() caller: SignedInCaller,
  ): Promise<void> {
    return this.door.setArrival(id, memberId, false, caller);
  }
}
