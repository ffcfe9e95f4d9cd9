import { Hook } from '../common/hooks';
import type { AddedField } from '../http/added-fields';
import type { SignedInCaller } from './caller';

export const EXTENDS_ME = new Hook<(caller: SignedInCaller) => unknown, AddedField>('ExtendsMe');

export const UPDATES_ME = new Hook<
  (caller: SignedInCaller, value: unknown) => unknown,
  AddedField & { rules: PropertyDecorator[] }
>('UpdatesMe');

/** Adds the result of a method `(caller)` to `/api/me`, as the field `name`. `schema` describes it in OpenAPI. */
export function ExtendsMe(name: string, schema: object): MethodDecorator {
  return EXTENDS_ME.mark({ name, schema });
}

/**
 * Lets `PATCH /api/me` take the field `name`, and checks it with class-validator's `rules`. When the field is sent,
 * the method `(caller, value)` runs in the request's one transaction, so an exception undoes the other fields too.
 */
export function UpdatesMe(name: string, schema: object, ...rules: PropertyDecorator[]): MethodDecorator {
  return UPDATES_ME.mark({ name, schema, rules });
}
