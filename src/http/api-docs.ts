import { applyDecorators, type Type } from '@nestjs/common';
import {
  ApiExtraModels,
  ApiHeader,
  ApiResponse,
  ApiOkResponse,
  type ApiResponseOptions,
  getSchemaPath,
} from '@nestjs/swagger';

export { ApiRoute } from '../deprecated/route-decorators';

type HeaderDocs = NonNullable<ApiResponseOptions['headers']>;

export const SETTING_PREFIX = 'setting:';

/** A limit in the OpenAPI document that takes the value of a setting when the document is made. */
export function valueOfSetting(name: string): number {
  return `${SETTING_PREFIX}${name}` as unknown as number;
}

export function header(description: string, type = 'string'): HeaderDocs[string] {
  return { description, schema: { type } };
}

export const LOCATION_HEADER: HeaderDocs = { Location: header('The absolute address of what was created.') };

export const FILE_ETAG: HeaderDocs = { ETag: header('Changes whenever this answer does.') };

const LIST_HEADERS: HeaderDocs = {
  Link: header('`<URL>; rel="next"`, with `limit` and while more remain.'),
  'X-Total-Count': header('The length of the whole list, with `count=true`.', 'integer'),
  ...FILE_ETAG,
};

/** The 200 of a list that pages: JSON arrays of `item`, or files of the given types. */
export function ApiList(
  description: string,
  item: Type | undefined,
  fileTypes: string[] = [],
): MethodDecorator {
  const json = item && {
    'application/json': { schema: { type: 'array', items: { $ref: getSchemaPath(item) } } },
  };
  const response = ApiOkResponse({
    description,
    headers: LIST_HEADERS,
    content: json ?? textContent(fileTypes),
    ...(json && fileTypes.length > 0 && alsoProduces(fileTypes)),
  });
  return applyDecorators(ApiExtraModels(...(item ? [item] : [])), response, ApiIfNoneMatch(LIST_HEADERS));
}

export function ApiIfNoneMatch(headers: HeaderDocs): MethodDecorator {
  return applyDecorators(
    ApiHeader({ name: 'If-None-Match', description: 'The ETag of the copy that you have.' }),
    ApiResponse({ status: 304, description: 'Your copy is current.', headers }),
  );
}

export function textContent(types: string[]): Record<string, { schema: { type: string } }> {
  return Object.fromEntries(types.map((type) => [type, { schema: { type: 'string' } }]));
}

/** Lists a response's types other than JSON. Under `content`, they would give a generated client the type `Dto | string`. */
export function alsoProduces(types: string[]): object {
  return { 'x-also-produces': types };
}
