import { Body, Controller, Delete, Get, HttpCode, Patch, Post, Query, Res } from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Creates, Public } from '../auth/access.decorator';
import { type Caller, CurrentCaller } from '../auth/caller';
import { ApiList, LOCATION_HEADER } from '../http/api-docs';
import { Id } from '../http/id.param';
import { JsonApi } from '../http/media';
import { type ListBody, Responder } from '../http/responder';
import { SaveTagDto } from './dto/save-tag.dto';
import { TagDto } from './dto/tag.dto';
import { TagsQueryDto } from './dto/tags-query.dto';
import { TagsService } from './tags.service';

@ApiTags('Tags')
@JsonApi()
@Controller('api/tags')
export class TagsController {
  constructor(
    private readonly tags: TagsService,
    private readonly respond: Responder,
  ) {}

  /** List tags */
  @Get()
  @Public()
  @ApiList('The tags.', TagDto)
  async list(
    @Query() query: TagsQueryDto,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ListBody<TagDto>> {
    return this.respond.list(reply, query, await this.tags.list(query));
  }

  /**
   * Create a tag
   * @remarks Naming a new tag in an event creates it too.
   * @throws {403} `WHO_MAY_CREATE` does not admit the caller.
   * @throws {409} Another tag has this name.
   */
  @Post()
  @Creates()
  @ApiCreatedResponse({ type: TagDto, description: 'The new tag.', headers: LOCATION_HEADER })
  async create(@Body() body: SaveTagDto, @Res({ passthrough: true }) reply: FastifyReply): Promise<TagDto> {
    const tag = await this.tags.create(body);
    this.respond.locate(reply, tag.links.self);
    return tag;
  }

  /**
   * Get a tag
   * @throws {404} No tag has this id.
   */
  @Get(':id')
  @Public()
  @ApiOkResponse({ type: TagDto, description: 'The tag.' })
  findOne(@Id('tag') id: number): Promise<TagDto> {
    return this.tags.findOne(id);
  }

  /**
   * Rename a tag
   * @throws {403} Only an admin may do this.
   * @throws {404} No tag has this id.
   * @throws {409} Another tag has this name.
   */
  @Patch(':id')
  @ApiOkResponse({ type: TagDto, description: 'The renamed tag.' })
  rename(@Id('tag') id: number, @Body() body: SaveTagDto, @CurrentCaller() caller: Caller): Promise<TagDto> {
    return this.tags.rename(id, body, caller);
  }

  /**
   * Delete a tag
   * @throws {403} Only an admin may do this.
   * @throws {404} No tag has this id.
   */
  @Delete(':id')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'The tag is gone. Its events stay.' })
  remove(@Id('tag') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.tags.remove(id, caller);
  }
}
