import { Controller, Delete, Get, HttpCode, HttpStatus, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson } from '../auth/access.decorator';
import { CurrentCaller, type SignedInCaller } from '../auth/caller';
import { eventPath } from '../events/dto/event.dto';
import { ApiList, LOCATION_HEADER } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { PageQueryDto } from '../http/paging/page-query.dto';
import { type ListBody, Responder } from '../http/responder';
import { MemberDto } from './dto/member.dto';
import { MembersService } from './members.service';

@ApiTags('Members')
@NeedsPerson()
@JsonApi()
@Controller('api/events/:id/members')
export class MembersController {
  constructor(
    private readonly members: MembersService,
    private readonly respond: Responder,
  ) {}

  /**
   * Join an event
   * @remarks Past its capacity, you are waitlisted.
   * @throws {404} No event has this id.
   * @throws {409} The caller erased themselves while the request ran.
   */
  @Post()
  @ApiCreatedResponse({ type: MemberDto, description: 'You have joined.', headers: LOCATION_HEADER })
  @ApiOkResponse({ type: MemberDto, description: 'You were a member already.' })
  async join(
    @Id('event') id: number,
    @CurrentCaller() caller: SignedInCaller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<MemberDto> {
    const { member, isNew } = await this.members.join(id, caller);
    if (isNew) this.respond.locate(reply, `${eventPath(id)}/members/${member.id}`);
    else reply.code(HttpStatus.OK);
    return member;
  }

  /**
   * List an event's members
   * @throws {403} The caller is not a member of the event.
   * @throws {404} No event has this id.
   */
  @Get()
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
  @Delete()
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'You have left. Your seat goes to whoever has waited longest.' })
  leave(@Id('event') id: number, @CurrentCaller() caller: SignedInCaller): Promise<void> {
    return this.members.leave(id, caller);
  }

  /**
   * Get a member
   * @throws {403} The caller is not a member of the event.
   * @throws {404} The event does not exist, or this person is not its member.
   */
  @Get(':memberId')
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
   * @throws {403} Only the event's owner or an admin may do this.
   * @throws {404} The event does not exist, or this person is not its member.
   * @throws {409} The owner cannot leave.
   */
  @Delete(':memberId')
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
}
