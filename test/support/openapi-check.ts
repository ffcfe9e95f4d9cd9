import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onCleanup } from './cleanup';

export const OPENAPI = JSON.parse(readFileSync(join(__dirname, '../../docs/openapi.json'), 'utf8'));

// Closed, so that a response with a field that is not documented fails too.
const schemas = JSON.parse(JSON.stringify(OPENAPI.components.schemas), (_key, value) => {
  // This is how Nest writes a reference that may be null. Ajv would still hold null to the reference.
  if (value?.nullable && value.allOf) return { anyOf: [{ allOf: value.allOf }, { type: 'null' }] };
  return value?.properties ? { ...value, additionalProperties: false } : value;
});
const ajv = addFormats(new Ajv({ strict: false }));
const validators = new Map();

const OWN_HEADERS = [
  'etag',
  'idempotent-replayed',
  'link',
  'location',
  'retry-after',
  'www-authenticate',
  'x-request-id',
  'x-total-count',
];

// The longest first, so that /api/events/{id}.ics is tried before /api/events/{id}.
const ROUTES = Object.keys(OPENAPI.paths)
  .sort((a, b) => b.length - a.length)
  .map((path) => ({
    pattern: new RegExp(`^${path.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}/?$`, 'i'),
    operations: OPENAPI.paths[path],
  }));

let exceptions: { fields?: string[]; statuses?: number[] } = {};

/** For tests whose own module adds fields to responses, or refuses requests. It holds until the test or its group ends. */
export function allowUndocumented(added: typeof exceptions) {
  const before = exceptions;
  exceptions = added;
  onCleanup(() => (exceptions = before));
}

function withoutAddedFields(body: unknown) {
  const { fields } = exceptions;
  return fields
    ? JSON.parse(JSON.stringify(body), (key, value) => (fields.includes(key) ? undefined : value))
    : body;
}

/** Throws if the committed OpenAPI document does not describe this response to a documented route. */
export function checkAgainstOpenApi(method: string, url: string, { status, headers, body }) {
  const path = url.replace(/\?.*/s, '').replace(/^\/(events|tags)/i, '/api$&');
  const operations = ROUTES.find(({ pattern }) => pattern.test(path))?.operations;
  const operation = operations?.[method === 'HEAD' ? 'get' : method.toLowerCase()];
  if (!operation || exceptions.statuses?.includes(status)) return;
  const fail = (problem) => {
    throw new Error(`OpenAPI does not describe ${method} ${url} -> ${status}: ${problem}`);
  };

  const listed = operation.responses[status] ?? fail('the status');
  const response = listed.$ref ? OPENAPI.components.responses[listed.$ref.split('/').pop()] : listed;
  const documented = Object.keys(response.headers).map((name) => name.toLowerCase());
  for (const name of OWN_HEADERS) if (name in headers && !documented.includes(name)) fail(`header ${name}`);
  if (!headers['x-request-id']) fail('X-Request-Id is missing');
  if (method === 'HEAD' || !response.content) return;

  const type = headers['content-type']?.split(';')[0];
  if (response['x-also-produces']?.includes(type)) return;
  const { schema } = response.content[type] ?? fail(`type ${type}`);
  if (!validators.has(schema)) validators.set(schema, ajv.compile({ ...schema, components: { schemas } }));
  const validate = validators.get(schema);
  if (!validate(withoutAddedFields(body))) fail(ajv.errorsText(validate.errors));
}
