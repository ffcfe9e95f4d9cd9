import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiExtension } from '@nestjs/swagger';

export const ACCESS = 'x-access';
export const STANDING = 'standing';

export type Access = 'public' | 'person' | 'own';
export type StandingRule = 'any' | 'creator' | 'nameless';

// A route with none of these decorators needs a token, unless the service is in open mode.
const access = (level: Access): MethodDecorator & ClassDecorator =>
  applyDecorators(SetMetadata(ACCESS, level), ApiExtension(ACCESS, level));

/** Anyone may call the route. A token that is sent must still be good. */
export const Public = (): MethodDecorator & ClassDecorator => access('public');

/** The route is about the caller, so it answers 401 in open mode too. */
export const NeedsPerson = (): MethodDecorator & ClassDecorator => access('person');

/** The global guard leaves the route to a guard of its own, which may use `AuthGuard.callerOf()`. */
export const OwnAuthentication = (): MethodDecorator & ClassDecorator => access('own');

/** The route gives 403 to callers whom `WHO_MAY_CREATE` does not let create events. */
export const Creates = (): MethodDecorator => SetMetadata(STANDING, 'creator' satisfies StandingRule);

/** Lets suspended people use the route. Every other route that needs a token gives them 403. */
export const AllowSuspended = (): MethodDecorator => SetMetadata(STANDING, 'any' satisfies StandingRule);

/** The route does not store the name or the address in the caller's token. */
export const StoresNoDetails = (): MethodDecorator =>
  SetMetadata(STANDING, 'nameless' satisfies StandingRule);
