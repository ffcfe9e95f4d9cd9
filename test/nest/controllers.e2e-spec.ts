// Nest's chapters on controllers, middleware, server-sent events and streaming files.
import {
  All,
  Body,
  Controller,
  ForbiddenException,
  Get,
  Header,
  Headers,
  HttpCode,
  Injectable,
  Ip,
  type MiddlewareConsumer,
  Module,
  Param,
  Post,
  Query,
  Redirect,
  Req,
  Res,
  Sse,
  StreamableFile,
} from '@nestjs/common';
import { once } from 'node:events';
import { get } from 'node:http';
import { Readable } from 'node:stream';
import { interval, map, of } from 'rxjs';
import { Public } from '../../src/auth/access.decorator';
import { Media } from '../../src/http/media';
import type { Service } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { startWith } from './with-module';

const PICTURE = Buffer.from('89504e470d0a1a0a', 'hex');

class PlainRoomDto {
  name: string;
  seats: number;
}

@Controller('rooms')
class RoomsController {
  @Post()
  create(@Body() body) {
    return { body };
  }

  @Post('typed')
  typed(@Body() body: PlainRoomDto, @Body('name') name: string, @Headers('content-type') type: string) {
    return { body, name, type };
  }

  @Post('form')
  @Media({ consumes: ['application/x-www-form-urlencoded'] })
  form(@Body() body) {
    return body;
  }

  @Get()
  findAll(@Query() query, @Ip() ip: string, @Req() request) {
    return { query, ip, method: request.method };
  }

  @Get('open')
  @Public()
  open() {
    return of(['a room']);
  }

  @Post('quiet')
  @HttpCode(204)
  @Header('Cache-Control', 'no-store')
  quiet() {}

  @Get('old')
  @Redirect('/rooms', 301)
  old() {}

  @Get('floor/:floor/:wing')
  onFloor(@Param() params) {
    return params;
  }

  @All('files/*')
  wildcard() {
    return 'any file';
  }

  @Get('own')
  own(@Res() reply) {
    reply.status(202).send({ sent: 'by hand' });
  }

  @Get('page')
  @Header('Content-Type', 'text/html')
  page() {
    return '<h1>Rooms</h1>';
  }

  @Get('picture')
  picture() {
    return new StreamableFile(Readable.from([PICTURE]), {
      type: 'image/png',
      disposition: 'attachment; filename="a.png"',
    });
  }

  @Sse('ticks')
  ticks() {
    return interval(10).pipe(map((tick) => ({ data: { tick } })));
  }

  @Get('behind/:what')
  behind(@Req() request) {
    return { stamp: request.raw.stamp };
  }
}

@Injectable()
class StampMiddleware {
  use(request, response, next) {
    if (request.headers['x-refuse']) throw new ForbiddenException('not this time');
    if (request.headers['x-fail']) throw new Error('a detail');
    request.stamp = 'seen';
    response.setHeader('x-stamp', 'seen');
    next();
  }
}

@Module({ controllers: [RoomsController] })
class RoomsModule {
  configure(consumer: MiddlewareConsumer) {
    consumer.apply(StampMiddleware).exclude('rooms/behind/not').forRoutes('rooms/behind/*what');
  }
}

let api: Service;
beforeAll(async () => (api = await startWith({ imports: [RoomsModule] })));

describe('controllers', () => {
  it.each([[{ any: { thing: [1] } }], [[1, 2]]])('takes the body %j with no DTO', async (body) => {
    expect(await api.post('/rooms', body)).toMatchObject({ status: 201, body: { body } });
  });

  it('takes a DTO class without rules, a part of the body, and headers', async () => {
    const body = { name: 'Attic', seats: 4 };
    expect((await api.post('/rooms/typed', body)).body).toEqual({
      body,
      name: 'Attic',
      type: 'application/json',
    });
  });

  it('takes a form only where the route asks for one', async () => {
    const type = { 'content-type': 'application/x-www-form-urlencoded' };
    expect((await api.post('/rooms/form', 'name=Attic', type)).body).toEqual({ name: 'Attic' });
    expect((await api.post('/rooms', 'name=Attic', type)).status).toBe(415);
  });

  it('gives the query, the parameters and the request', async () => {
    expect(await api.read('/rooms?a=1&b=2&b=3')).toEqual({
      query: { a: '1', b: ['2', '3'] },
      ip: '127.0.0.1',
      method: 'GET',
    });
    expect(await api.read('/rooms/floor/2/East')).toEqual({ floor: '2', wing: 'East' });
    expect((await api.put('/rooms/files/a/b')).text).toBe('any file');
  });

  it('sets statuses and headers, redirects, and lets a handler answer by itself', async () => {
    expect(await api.post('/rooms/quiet')).toMatchObject({
      status: 204,
      headers: { 'cache-control': 'no-store' },
    });
    expect(await api.get('/rooms/old')).toMatchObject({ status: 301, headers: { location: '/rooms' } });
    expect(await api.get('/rooms/own')).toMatchObject({ status: 202, body: { sent: 'by hand' } });
  });

  it('serves a page to one who asks for HTML, and refuses them JSON', async () => {
    expect(await api.get('/rooms/page', { accept: 'text/html' })).toMatchObject({
      status: 200,
      text: '<h1>Rooms</h1>',
    });
    expect((await api.get('/rooms', { accept: 'text/html' })).status).toBe(406);
  });

  it('keeps every route closed unless it is @Public()', async () => {
    const closed = await startWith({ imports: [RoomsModule] }, { AUTH_SECRET });
    for (const path of ['', '/page', '/picture', '/ticks'])
      expect((await closed.get(`/rooms${path}`)).status).toBe(401);
    expect(await closed.read('/rooms/open')).toEqual(['a room']);
    expect((await (await signIn(closed, 'sam')).get('/rooms')).status).toBe(200);
  });
});

describe('middleware', () => {
  it('runs on its routes, however they are spelled, and on no others', async () => {
    for (const path of ['/rooms/behind/it', '/ROOMS/Behind/it/'])
      expect(await api.get(path)).toMatchObject({ body: { stamp: 'seen' }, headers: { 'x-stamp': 'seen' } });
    expect(await api.read('/rooms/behind/not')).toEqual({});
  });

  it('may throw', async () => {
    expect(await api.get('/rooms/behind/it', { 'x-refuse': '1' })).toMatchObject({
      status: 403,
      body: { error: 'forbidden', message: 'not this time' },
      headers: { 'x-request-id': expect.any(String) },
    });
    const failure = await api.get('/rooms/behind/it', { 'x-fail': '1' });
    expect([failure.status, failure.text.includes('a detail')]).toEqual([500, false]);
  });
});

it('streams a file', async () => {
  const { bytes, headers } = await api.get('/rooms/picture', { accept: 'image/png' });
  expect([bytes, headers['content-type'], headers['content-disposition']]).toEqual([
    PICTURE,
    'image/png',
    'attachment; filename="a.png"',
  ]);
});

it('sends events, and ends them when the service stops', async () => {
  const own = await startWith({ imports: [RoomsModule] });
  const [response] = await once(
    get(`${own.url}/rooms/ticks`, { headers: { accept: 'text/event-stream' } }),
    'response',
  );
  expect(response.headers).toMatchObject({
    'content-type': 'text/event-stream',
    'x-request-id': expect.any(String),
  });
  let text = '';
  response.on('data', (piece) => (text += piece)).on('error', () => undefined);
  while (!text.includes('data: {"tick":2}')) await once(response, 'data');
  await own.stop();
  expect(text).toContain('data: {"tick":0}');
}, 50_000);
