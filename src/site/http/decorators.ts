import {
  applyDecorators,
  Controller,
  createParamDecorator,
  Get,
  Post,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Media, OwnAuthentication } from '../../index';
import { OnceInterceptor } from './once.interceptor';
import { For, VisitGuard } from './visit.guard';

const FORM_TYPE = 'application/x-www-form-urlencoded';

/** Marks a controller of pages, and says who they are for unless a method has a `@For()` of its own. */
export function Pages(prefix: string, audience: Parameters<typeof For>[0]): ClassDecorator {
  return applyDecorators(
    Controller(prefix),
    ApiExcludeController(),
    OwnAuthentication(),
    UseGuards(VisitGuard),
    For(audience),
  );
}

/** A route that an HTML form posts to. */
export function Submit(path?: string): MethodDecorator {
  return applyDecorators(Post(path), Media({ consumes: [FORM_TYPE] }), UseInterceptors(OnceInterceptor));
}

/**
 * One handler for a page and for the form on it, which posts to the same address. Nest gives a method only one
 * route, and its `@All()` ignores `@Media()`, so the GET goes to a second method that calls this one.
 */
export function PageWithForm(path: string): MethodDecorator {
  return (prototype, name, descriptor) => {
    const handler = descriptor.value as (...parameters: unknown[]) => unknown;
    const twinName = `${String(name)}Page`;
    function showPage(this: unknown, ...parameters: unknown[]): unknown {
      return handler.apply(this, parameters);
    }
    const twin = { value: showPage };
    Object.defineProperty(prototype, twinName, twin);
    const parameters: unknown = Reflect.getMetadata(ROUTE_ARGS_METADATA, prototype.constructor, name);
    Reflect.defineMetadata(ROUTE_ARGS_METADATA, parameters, prototype.constructor, twinName);
    const types: unknown = Reflect.getMetadata(PARAMTYPES_METADATA, prototype, name);
    Reflect.defineMetadata(PARAMTYPES_METADATA, types, prototype, twinName);
    Reflect.defineMetadata(For.KEY, Reflect.getMetadata(For.KEY, handler), showPage);
    Get(path)(prototype, twinName, twin);
    Submit(path)(prototype, name, descriptor);
  };
}

export const CurrentVisit = createParamDecorator(
  (_data: unknown, context) => context.switchToHttp().getRequest<FastifyRequest>().visit,
);
