import { ApiExtension } from '@nestjs/swagger';
import type { Hook } from '../common/hooks';

/**
 * In an OpenAPI schema, this key names a hook. `OpenApiService` replaces the key with the fields that the hook adds.
 */
export const ADDED_BY = 'x-added-by';

export interface AddedField {
  name: string;
  /** The field's OpenAPI schema. */
  schema: object;
}

/** A hook through which modules add fields to a response. */
export type FieldHook = Hook<(...values: never[]) => unknown, AddedField>;

/** For the DTO of a response, so that OpenAPI shows the fields that modules add to it. */
export function ShowsAddedFields({ name }: FieldHook): ClassDecorator {
  return ApiExtension(ADDED_BY, name);
}

/** For a route, so that OpenAPI shows the query parameters that modules add to it. */
export function ShowsAddedParameters({ name }: FieldHook): MethodDecorator {
  return ApiExtension(ADDED_BY, name);
}

/** For the DTO of a request, so that a client can send back the added fields that it got. */
export function IgnoreAddedFields(hook: FieldHook): ClassDecorator {
  return Reflect.metadata(ADDED_BY, hook);
}

export function ignoredHookOf(dto: object): FieldHook | undefined {
  return Reflect.getMetadata(ADDED_BY, dto) as FieldHook | undefined;
}
