import { setImmediate as nextTurn } from 'node:timers/promises';
import { BadRequestException, createParamDecorator, NotFoundException } from '@nestjs/common';
import { ApiParam } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { present } from '../common/collections';
import { MAX_ID } from '../database/dialect';

// Not `@Param()`, whose text the global pipe would turn into a number first, and `1e3` or `1.0` with it.
const RawParam = createParamDecorator(
  (name: string, context) =>
    context.switchToHttp().getRequest<FastifyRequest<{ Params: Record<string, string> }>>().params[name],
);

/** As `@Param(name, ParseIntPipe)`, but an id that no row can have gets its 404, and not a database's error. */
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

/** Nest runs a route's pipes side by side, and invalid fields come first. */
async function refuse(error: Error): Promise<never> {
  await nextTurn();
  throw error;
}
