import { Body, Controller, Delete, Get, HttpCode, Patch, Query, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ApiList } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { type ListBody, Responder } from '../http/responder';
import { ChangeStandingDto, PeopleQueryDto, PersonDto } from './dto/person.dto';
import { ModerationService } from './moderation.service';

@ApiTags('People')
@NeedsPerson()
@JsonApi()
@Controller('api/people')
export class PeopleController {
  constructor(
    private readonly moderation: ModerationService,
    private readonly respond: Responder,
  ) {}

  /**
   * List people
   * @throws {403} Only an admin may do this.
   */
  @Get()
  @ApiList('Those who have used a token.', PersonDto)
  list(
    @Query() query: PeopleQueryDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<PersonDto>> {
    return this.respond.list(reply, query, this.moderation.list(query, caller));
  }

  /**
   * Trust or suspend a person
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Patch(':id')
  @ApiOkResponse({ type: PersonDto, description: 'The person.' })
  update(
    @Id('person') id: number,
    @Body() { standing }: ChangeStandingDto,
    @CurrentCaller() caller: Caller,
  ): Promise<PersonDto> {
    return this.moderation.setStanding(id, standing, caller);
  }

  /**
   * Delete all the events and series that a person owns
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Delete(':id/events')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'They are gone.' })
  clearOut(@Id('person') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.moderation.clearOut(id, caller);
  }

  /**
   * Revoke a person's tokens
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Delete(':id/tokens')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'Those issued until now get 401, and their feed has ended.' })
  revokeTokens(@Id('person') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.moderation.revokeTokens(id, caller);
  }
}
