import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { isStorable } from '../../common/text';
import { customRule } from './custom-rule';

export const IS_JSON_OBJECT = 'isJsonObject';

/** Hides a value from Nest's pipe and class-transformer, which drop keys such as `constructor` at every depth. */
export const sealed = (value: unknown) => (): unknown => value;

const unsealed = (value: unknown): unknown =>
  typeof value === 'function' ? (value as () => unknown)() : value;

/** An object of any shape, which is kept as it was sent. */
export function IsJsonObject({ maxBytes }: { maxBytes: number }): PropertyDecorator {
  const rule = customRule(IS_JSON_OBJECT, (value) => {
    if (typeof value !== 'object' || Array.isArray(value)) return 'must be a JSON object, in { }';
    if (Buffer.byteLength(JSON.stringify(value)) > maxBytes)
      return `must be at most ${maxBytes} bytes as JSON`;
    return contentProblem(value);
  });
  return applyDecorators(
    Transform(({ value }) => unsealed(value)),
    rule,
    ApiProperty({ type: 'object', additionalProperties: true }),
  );
}

function contentProblem(value: unknown): string | undefined {
  if (typeof value === 'object' && value !== null)
    return Object.entries(value).flat().map(contentProblem).find(Boolean);
  if (typeof value === 'string' && !isStorable(value))
    return 'must not contain NUL or half of a surrogate pair';
  return typeof value === 'number' && mayBeRounded(value)
    ? 'has a number that is too large to keep exactly; send it as a string'
    : undefined;
}

/** Parsing rounds a 64-bit id, and turns 1e999 into Infinity. */
function mayBeRounded(number: number): boolean {
  return !Number.isFinite(number) || (/^-?\d+$/.test(String(number)) && !Number.isSafeInteger(number));
}
