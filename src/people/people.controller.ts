import { Body, Controller, Delete, Get, Header, HttpCode, Patch, Query, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsPerson } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ShowsAddedParameters } from '../http/added-fields';
import { ApiList } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { type ListBody, Responder } from '../http/responder';
import { ChangeStandingDto, PeopleQueryDto, PersonDto } from './dto/person.dto';
import { ModerationService } from './moderation.service';
import { FILTERS_PEOPLE } from './people-filter.decorator';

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
  @ShowsAddedParameters(FILTERS_PEOPLE)
  @ApiList('Those who have signed in or used a token.', PersonDto)
  list(
    @Query() query: PeopleQueryDto,
    @CurrentCaller() caller: Caller,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<PersonDto>> {
    // The DTO has dropped the parameters that modules add.
    const withFilters = { ...(reply.request.query as object), ...query };
    return this.respond.list(reply, query, this.moderation.list(withFilters, caller));
  }

  /**
   * Get a person
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Get(':id')
  @ApiOkResponse({ type: PersonDto, description: 'The person.' })
  findOne(@Id('person') id: number, @CurrentCaller() caller: Caller): Promise<PersonDto> {
    return this.moderation.findOne(id, caller);
  }

  /**
   * Download everything that is stored about a person
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Get(':id/data')
  @Header('cache-control', 'private, no-store')
  @ApiOkResponse({
    description: 'What `GET /api/me/data` gives that person.',
    schema: { type: 'object', additionalProperties: true },
  })
  download(@Id('person') id: number, @CurrentCaller() caller: Caller): Promise<Record<string, unknown>> {
    return this.moderation.dataOf(id, caller);
  }

  /**
   * Erase a person, and revoke their tokens
   * @throws {403} Only an admin may do this.
   * @throws {404} No person has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'They are erased. Their events stay.' })
  erase(@Id('person') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.moderation.erase(id, caller);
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
   * @remarks This takes several transactions. If it is cut off, send it again.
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
