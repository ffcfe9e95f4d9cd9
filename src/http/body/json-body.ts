import { BadRequestException } from '@nestjs/common';
import { visit } from 'jsonc-parser';

export const EMPTY_BODY = 'the body is empty; send a JSON object';
export const NOT_AN_OBJECT = 'the body must be a JSON object, in { }';

const MAX_DEPTH = 32;
const MAX_VALUES = 1000;

const repeatedNames = new WeakMap<object, string[]>();

/** The keys that occur twice in a body. `JSON.parse` would silently keep the last value. */
export function repeatedNamesOf(body: object): string[] {
  return repeatedNames.get(body) ?? [];
}

export function parseJsonBody(text: string, objectsOnly = false): unknown {
  if (text.trim() === '') throw new BadRequestException(EMPTY_BODY);
  const repeated = checkShape(text);
  const body: unknown = JSON.parse(text);
  // `null` passes, because some clients send it to routes that take no body.
  if (objectsOnly && (typeof body !== 'object' || Array.isArray(body)))
    throw new BadRequestException(NOT_AN_OBJECT);
  if (repeated.length > 0) repeatedNames.set(body as object, repeated);
  return body;
}

/** Checks the limits on the text before it is parsed, and throws at the first violation. Returns the duplicate keys. */
function checkShape(text: string): string[] {
  const names = new Set<string>();
  const repeated: string[] = [];
  let depth = 0;
  let values = 0;
  const count = (): void => {
    if (depth > 0 && ++values > MAX_VALUES)
      throw new BadRequestException('the body holds over 1,000 values; send fewer');
  };
  const enter = (): void => {
    count();
    if (++depth > MAX_DEPTH)
      throw new BadRequestException(`the body is nested over ${MAX_DEPTH} deep; flatten it`);
  };
  const leave = (): void => void depth--;
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onLiteralValue: count,
      onObjectProperty(name) {
        if (depth !== 1) return;
        if (names.has(name)) repeated.push(name);
        names.add(name);
      },
      onError(_error, _offset, _length, line, column) {
        throw new BadRequestException(
          `the body is not valid JSON; look at line ${line + 1}, column ${column + 1}`,
        );
      },
    },
    { disallowComments: true },
  );
  return repeated;
}
