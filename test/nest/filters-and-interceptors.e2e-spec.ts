// Nest's chapters on exception filters and interceptors.
import {
  BadRequestException,
  Catch,
  ClassSerializerInterceptor,
  ConflictException,
  Controller,
  Get,
  GoneException,
  HttpException,
  Param,
  RequestTimeoutException,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, BaseExceptionFilter } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { catchError, map, NEVER, throwError, timeout } from 'rxjs';
import type { Service } from '../support/site';
import { startWith } from './with-module';

const FAILURES = {
  text: new HttpException('Keep out', 403),
  fields: new ConflictException({ message: 'the room is taken', roomId: 7 }),
  described: new BadRequestException('too loud', {
    cause: new Error('a detail'),
    description: 'house rules',
  }),
  list: new BadRequestException(['too loud', 'too late']),
  library: { statusCode: 409, message: 'from http-errors' },
};

@Catch(GoneException)
class GoneFilter {
  catch(_exception, host) {
    host.switchToHttp().getResponse().status(410).send({ gone: true });
  }
}

@Catch()
class StockFilter extends BaseExceptionFilter {}

class Guest {
  name = 'Sam';
  @Exclude()
  password = 'hush';
}

@Controller('trials')
class TrialsController {
  @Get('throw/:kind')
  fail(@Param('kind') kind: string) {
    throw FAILURES[kind];
  }

  @Get('filtered')
  @UseFilters(GoneFilter)
  filtered() {
    throw new GoneException();
  }

  @Get('unfiltered')
  unfiltered() {
    throw new GoneException();
  }

  @Get('stock')
  @UseFilters(StockFilter)
  stock() {
    throw new GoneException();
  }

  @Get('guest')
  @UseInterceptors(ClassSerializerInterceptor)
  guest() {
    return new Guest();
  }

  @Get('slow')
  @UseInterceptors({
    intercept: (_context, next) =>
      next.handle().pipe(
        timeout(10),
        catchError(() => throwError(() => new RequestTimeoutException())),
      ),
  })
  slow() {
    return NEVER;
  }
}

let api: Service;
beforeAll(async () => (api = await startWith({ controllers: [TrialsController] })));

it.each([
  ['text', 403, { error: 'forbidden', message: 'Keep out' }],
  ['fields', 409, { error: 'conflict', message: 'the room is taken', roomId: 7 }],
  ['described', 400, { error: 'house rules', message: 'too loud' }],
  ['list', 400, { error: 'bad request', message: ['too loud', 'too late'] }],
  ['library', 409, { error: 'conflict', message: 'from http-errors' }],
])('keeps what an exception with %s has of its own', async (kind, status, body) => {
  const response = await api.get(`/trials/throw/${kind}`);
  expect([response.status, response.body]).toEqual([status, body]);
});

it('lets a route’s own filter answer', async () => {
  expect((await api.get('/trials/filtered')).body).toEqual({ gone: true });
  expect((await api.get('/trials/stock')).body).toEqual({ statusCode: 410, message: 'Gone' });
});

it('lets a module’s global filter go before the service’s', async () => {
  const own = await startWith({
    controllers: [TrialsController],
    providers: [{ provide: APP_FILTER, useClass: GoneFilter }],
  });
  expect((await own.get('/trials/unfiltered')).body).toEqual({ gone: true });
});

it('runs interceptors that serialise and time out', async () => {
  expect(await api.read('/trials/guest')).toEqual({ name: 'Sam' });
  expect((await api.get('/trials/slow')).status).toBe(408);
});

it('shows events to a global interceptor as objects, and sends what it makes of them', async () => {
  const shout = (event) => ({ ...event, title: event.title.toUpperCase() });
  const intercept = (_context, next) =>
    next.handle().pipe(map((body) => (Array.isArray(body) ? body.map(shout) : shout(body))));
  const own = await startWith({ providers: [{ provide: APP_INTERCEPTOR, useValue: { intercept } }] });
  const event = await own.createEvent();
  expect(event.title).toBe('HALLOWEEN HACKATHON!');
  expect([await own.read('/api/events/1'), await own.read('/api/events?limit=5')]).toEqual([event, [event]]);
});
