import { HttpStatus, NotAcceptableException } from '@nestjs/common';
import { HTTP_CODE_METADATA } from '@nestjs/common/constants';
import { RouteConfig } from '@nestjs/platform-fastify';
import { FASTIFY_ROUTE_CONFIG_METADATA } from '@nestjs/platform-fastify/constants';
import type { FastifyContextConfig, FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';

export { NoContent } from '../deprecated/route-decorators';

export const MEBIBYTE = 1024 * 1024;

export interface MediaOptions {
  /** The types that the route can answer with, the preferred first. Any other `Accept` gets 406. */
  produces?: string[];
  /** The types of file that the route takes as its body, in place of a JSON object. */
  files?: string[];
  maxBytes?: number;
  /** Other body types, which Fastify's own parsers read, such as forms or a type that a plugin adds. */
  consumes?: string[];
  /** Refuses JSON that is not an object while the body is read, before the token is checked. */
  objectsOnly?: boolean;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    media?: MediaOptions;
  }
}

export function Media(media: MediaOptions): MethodDecorator {
  return RouteConfig({ media });
}

/** For a controller whose routes take JSON objects and give JSON, unless their `@Media()` says otherwise. */
export function JsonApi(): ClassDecorator {
  return ({ prototype }) => {
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(prototype))) {
      const handler = value as object;
      const config = Reflect.getMetadata(FASTIFY_ROUTE_CONFIG_METADATA, handler) as
        FastifyContextConfig | undefined;
      const isEmpty = Reflect.getMetadata(HTTP_CODE_METADATA, handler) === HttpStatus.NO_CONTENT;
      const media = { produces: isEmpty ? [] : ['application/json'], objectsOnly: true, ...config?.media };
      Reflect.defineMetadata(FASTIFY_ROUTE_CONFIG_METADATA, { ...config, media }, handler);
    }
  };
}

export function mediaOf(request: FastifyRequest): MediaOptions {
  return request.routeOptions.config.media ?? {};
}

/** The type to answer with. Throws 406 where `Accept` rules out all that the route produces. */
export function negotiate(
  request: FastifyRequest,
  produces = mediaOf(request).produces ?? [],
): string | undefined {
  const { accept } = request.headers;
  if (!accept || accept === '*/*' || produces.length === 0 || accept === produces[0]) return produces[0];
  // The types are offered with their charset, so that they also match an `Accept` that names one.
  const chosen = new Negotiator({ headers: { accept } }).mediaType(
    produces.map((type) => `${type};charset=utf-8`),
  );
  if (!chosen)
    throw new NotAcceptableException(
      `this route answers with ${produces.join(' or ')}; allow that in Accept`,
    );
  return chosen.split(';')[0];
}

/** For a route that produces several types: picks one, and tells caches that the answer depends on `Accept`. */
export function chooseType(reply: FastifyReply): string | undefined {
  varyBy(reply, 'Accept');
  return negotiate(reply.request);
}

export function varyBy(reply: FastifyReply, requestHeader: string): void {
  const others = reply.getHeader('vary');
  reply.header('vary', others ? `${String(others)}, ${requestHeader}` : requestHeader);
}
