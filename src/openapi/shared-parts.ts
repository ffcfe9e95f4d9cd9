import { getSchemaPath, type OpenAPIObject } from '@nestjs/swagger';
import { ACCESS, type Access } from '../auth/access.decorator';
import { errorBody } from '../http/error.filter';
import { ErrorDto, InvalidFieldsDto } from './error.dto';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']> & { [ACCESS]?: Access };
type Response = Exclude<Operation['responses'][string], { $ref: string } | undefined>;

const HEADERS = {
  'X-Request-Id': { description: 'Names this request in the log.', schema: { type: 'string' } },
  'Retry-After': { description: 'Seconds to wait.', schema: { type: 'integer' } },
  'WWW-Authenticate': { description: 'The scheme: `Bearer`.', schema: { type: 'string' } },
};

const SHARED_ERRORS: Record<number, [name: string, description: string, example?: string]> = {
  400: ['BadRequest', 'A field or a parameter is invalid, or the request cannot be read.'],
  401: [
    'Unauthorized',
    'The token is bad, or is needed and missing.',
    'the token has expired; get a new one',
  ],
  403: [
    'Forbidden',
    'In open mode: the `Host` is not a loopback one.',
    'open mode answers only to a loopback Host',
  ],
  406: [
    'NotAcceptable',
    '`Accept` rules out every type of this route.',
    'this route answers with application/json',
  ],
  413: ['TooLarge', 'The body is over 1 MiB.', 'the body is over 1 MiB; send less'],
  415: [
    'UnsupportedType',
    'The body has a type that this route does not take.',
    'send the body with Content-Type: application/json',
  ],
  429: [
    'TooManyRequests',
    'The client is past the rate limit.',
    'over 6000 requests a minute; wait 12 seconds',
  ],
  500: [
    'Bug',
    "A bug. The log has it under the request's id.",
    'the service failed; its log has the details',
  ],
  503: [
    'Unavailable',
    'The database or the sign-in provider is away, locked or full.',
    'the database does not answer; try again shortly',
  ],
};

/** Documents on every route what the global guard, pipe and filter do, so that no controller has to repeat it. */
export function addSharedParts(document: OpenAPIObject): void {
  const shared = Object.entries(SHARED_ERRORS).map(([status, [name, description, example]]) => {
    return [name, complete(Number(status), { description }, example)] as const;
  });
  document.components = { ...document.components, headers: HEADERS, responses: Object.fromEntries(shared) };
  for (const path of Object.values(document.paths)) {
    for (const [method, operation] of Object.entries(path as Record<string, Operation>)) {
      addResponses(method, operation);
      addInputs(method, operation);
    }
  }
}

function addResponses(method: string, { responses }: Operation): void {
  for (const [status, response] of Object.entries(responses))
    responses[status] = complete(Number(status), response as Response);
  for (const [status, [name]] of Object.entries(SHARED_ERRORS)) {
    const cannotHappen =
      (method === 'get' && ['413', '415'].includes(status)) || (status === '406' && '204' in responses);
    if (!cannotHappen) responses[status] ??= { $ref: `#/components/responses/${name}` };
  }
}

function addInputs(method: string, operation: Operation): void {
  // Swagger UI would show an optional token as a closed padlock, and a needed one as an open one.
  operation.security = operation[ACCESS] === 'public' ? [] : [{ bearer: [] }];
  delete operation[ACCESS];
  // `@Param()` has no place for a description, and `@Id()` gives its own.
  for (const parameter of operation.parameters ?? [])
    if ('in' in parameter && parameter.in === 'path') parameter.description ??= `The ${parameter.name}.`;
  const content =
    operation.requestBody && 'content' in operation.requestBody ? operation.requestBody.content : {};
  if (method === 'patch' && content['application/json'])
    content['application/merge-patch+json'] = content['application/json'];
}

function complete(status: number, response: Response, example = response.description): Response {
  const names = [
    'X-Request-Id',
    ...(status === 401 ? ['WWW-Authenticate'] : []),
    ...([429, 503].includes(status) ? ['Retry-After'] : []),
  ];
  const headers = {
    ...response.headers,
    ...Object.fromEntries(names.map((name) => [name, { $ref: `#/components/headers/${name}` }])),
  };
  if (status < 400) return { ...response, headers };
  const error = { $ref: getSchemaPath(ErrorDto) };
  const json =
    status === 400
      ? { schema: { oneOf: [{ $ref: getSchemaPath(InvalidFieldsDto) }, error] } }
      : { schema: error, example: errorBody(status, example) };
  return { ...response, headers, content: { ...response.content, 'application/json': json } };
}
