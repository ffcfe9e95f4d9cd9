import type { OutgoingHttpHeaders } from 'node:http';
import { BadRequestException, Controller, Get, Header, Headers, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Public } from '../auth/access.decorator';
import { AuthGuard } from '../auth/auth.guard';
import { alsoProduces } from '../http/api-docs';
import { loadNetworkOf } from '../http/client-network';
import { chooseType, JsonApi, Media } from '../http/media';
import { ChangeStreams } from './change-streams';
import { ChangesService } from './changes.service';
import { ChangesDto, ChangesQueryDto, NOT_A_CURSOR, positionOf } from './dto/changes.dto';

const EVENT_STREAM = 'text/event-stream';
// nginx would hold messages back in its buffer.
const STREAM_HEADERS = { 'content-type': EVENT_STREAM, 'x-accel-buffering': 'no' };

@ApiTags('Changes')
@JsonApi()
@Controller('api/changes')
export class ChangesController {
  constructor(
    private readonly changes: ChangesService,
    private readonly streams: ChangeStreams,
    private readonly auth: AuthGuard,
  ) {}

  /**
   * Follow the changes to events and their members
   * @remarks Take a cursor, list the events, then follow. With `Accept: text/event-stream` it stays open for an `EventSource`.
   * @throws {410} A change after the cursor has been pruned, or a restore has undone its past.
   */
  @Get()
  @Public()
  @Media({ produces: ['application/json', EVENT_STREAM] })
  @Header('cache-control', 'no-store')
  @ApiHeader({
    name: 'last-event-id',
    required: false,
    description: 'For a stream: where to resume. It beats `after`.',
  })
  @ApiOkResponse({
    type: ChangesDto,
    description: 'The changes after the cursor.',
    ...alsoProduces([EVENT_STREAM]),
  })
  async list(
    @Query() query: ChangesQueryDto,
    @Headers('last-event-id') lastEventId: string | undefined,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ChangesDto | undefined> {
    if (chooseType(reply) !== EVENT_STREAM)
      return this.changes.list(query, await this.auth.isAdmin(reply.request, reply));
    if (lastEventId && !positionOf(lastEventId))
      throw new BadRequestException(`Last-Event-ID ${NOT_A_CURSOR}`);
    if (reply.request.method === 'HEAD') return void reply.headers(STREAM_HEADERS);
    const client = (await loadNetworkOf())(reply.request.ip);
    await this.streams.listen(positionOf(lastEventId || query.after), client, () =>
      reply
        .hijack()
        .raw.writeHead(200, { ...(reply.getHeaders() as OutgoingHttpHeaders), ...STREAM_HEADERS }),
    );
  }
}
