import { BadRequestException, createParamDecorator } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

export function hangUpOf({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new BadRequestException('the client hung up'));
  if (raw.destroyed) abort();
  else raw.once('close', () => raw.writableEnded || abort());
  return controller.signal;
}

/** An `AbortSignal` that fires if the client disconnects before it has its answer. */
export const HungUp = createParamDecorator((_data: unknown, context) =>
  hangUpOf(context.switchToHttp().getResponse()),
);
