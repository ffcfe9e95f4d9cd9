import { createParamDecorator, ForbiddenException } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Person } from './person.entity';

/** Who is asking. There is no person in open mode, where everyone is an admin, or on the command line. */
export interface Caller {
  person?: Person;
  isAdmin: boolean;
  /** False if `WHO_MAY_CREATE` does not let this caller create events. */
  mayCreate?: boolean;
  /** True with `AUTH=off`, where anyone on the internet counts as an admin. */
  isStranger?: boolean;
}

export type SignedInCaller = Caller & { person: Person };

export const UNRESTRICTED: Caller = { isAdmin: true };

/** The caller of a public route who has no token, or whose token is revoked or suspended. */
export const ANONYMOUS: Caller = Object.freeze({ isAdmin: false, mayCreate: false });

declare module 'fastify' {
  interface FastifyRequest {
    caller?: Caller;
  }
}

const ASKS_FOR_CALLER = Symbol('asks for the caller');

/** On a `@NeedsPerson()` route this is a `SignedInCaller`. On a `@Public()` route it may have no person. */
export const CurrentCaller = createParamDecorator(
  (_data: unknown, context): Caller =>
    context.switchToHttp().getRequest<FastifyRequest>().caller ?? ANONYMOUS,
  [
    (prototype, method) =>
      Reflect.defineMetadata(ASKS_FOR_CALLER, true, Reflect.get(prototype, method ?? '') as object),
  ],
);

/** Whether a route has `@CurrentCaller()`. A public route without that decorator skips the query for the person. */
export function asksForCaller(handler: object): boolean {
  return Reflect.hasOwnMetadata(ASKS_FOR_CALLER, handler);
}

export function mayManage(caller: Caller, { ownerId }: { ownerId: number | null }): boolean {
  return caller.isAdmin || ownerId === caller.person?.id;
}

export function assertMayCreate({ mayCreate }: Caller, what = 'events, series and tags'): void {
  if (mayCreate === false)
    throw new ForbiddenException(`only trusted people may create ${what}; ask an admin to trust you`);
}

/** Like `assertAdmin`, but also refuses `AUTH=off`. Use it for routes that show secrets or call other hosts. */
export function assertKnownAdmin(caller: Caller, action: string): void {
  if (caller.isStranger) throw new ForbiddenException(`with AUTH=off nobody may ${action}; turn tokens on`);
  assertAdmin(caller, action);
}

export function assertAdmin(caller: Caller, action: string): void {
  if (!caller.isAdmin) throw new ForbiddenException(`only an admin may ${action}`);
}
