import { setImmediate as nextTurn } from 'node:timers/promises';
import { BadRequestException, createParamDecorator, NotFoundException } from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { present } from '../common/collections';
import { MAX_ID } from '../database/dialect';

// With `@Param()`, the global pipe would convert the text first, and so would accept `1e3` and `1.0`.
const RawParam = createParamDecorator(
  (name: string, context) =>
    context.switchToHttp().getRequest<FastifyRequest<{ Params: Record<string, string> }>>().params[name],
);

/** Like `@Param(name, ParseIntPipe)`, but an id that is out of range gets a 404 and never reaches the database. */
export function Id(noun: string, name = 'id'): ParameterDecorator {
  const transform = (text: string): number | Promise<never> => {
    if (!/^[+-]?\d+$/.test(text))
      return refuse(new BadRequestException(`the ${noun}'s id must be an integer, such as 1`));
    const id = Number(text);
    return id >= 1 && id <= MAX_ID ? id : refuse(new NotFoundException(`no ${noun} has id ${text}`));
  };
  return (target, method, index) => {
    RawParam(name, { transform })(target, method, index);
    const documented = ApiParam({
      name,
      description: `The ${noun}'s id.`,
      schema: { type: 'integer', minimum: 1, example: 1 },
    });
    documented(target, present(method), present(Object.getOwnPropertyDescriptor(target, present(method))));
  };
}

/**
 * Nest runs a route's pipes concurrently. This error is thrown one turn of the event loop later, so that an
 * invalid-fields error takes precedence.
 */
async function refuse(error: Error): Promise<never> {
  await nextTurn();
  throw error;
}
