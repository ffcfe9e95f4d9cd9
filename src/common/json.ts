import { digest } from './digest';

const KEPT = Symbol('kept JSON');

interface KeptJson {
  /** A string for a single value, and a buffer for a list. */
  json: string | Buffer;
  digest?: string;
  bytes?: number;
}

const keptOf = (value: unknown): KeptJson | undefined =>
  (value as { [KEPT]?: KeptJson } | null | undefined)?.[KEPT];

/**
 * Freezes a value that will be sent often, so that its JSON can be cached with it. A copy of the value has no cached
 * JSON.
 */
export function keepJson<Value extends object>(value: Value, text = JSON.stringify(value)): Value {
  return deepFreeze(Object.defineProperty(value, KEPT, { value: { json: text } }));
}

/** Caches the JSON of a list of such frozen values. */
export function keepListJson<Item>(items: Item[]): Item[] {
  const kept: KeptJson = { json: Buffer.from(jsonOf(items)) };
  return Object.freeze(Object.defineProperty(items, KEPT, { value: kept })) as Item[];
}

/** Whether `jsonOf` can use cached JSON for this value. */
export function hasKeptJson(value: unknown): boolean {
  return keptOf(Array.isArray(value) ? value[0] : value) !== undefined;
}

/** Gives what `JSON.stringify` gives, from the cache where possible. */
export function jsonOf(value: unknown): string {
  if (Array.isArray(value) && hasKeptJson(value)) return `[${value.map(jsonOf).join()}]`;
  return keptOf(value)?.json.toString() ?? JSON.stringify(value ?? null);
}

/** Gives the response body for a value. */
export function serialize(value: unknown): string | Buffer {
  return keptOf(value)?.json ?? jsonOf(value);
}

/** The size of `jsonOf` in UTF-8. */
export function bytesOfJson(value: unknown): number {
  const kept: Partial<KeptJson> = keptOf(value) ?? {};
  return (kept.bytes ??= Buffer.byteLength(serialize(value)));
}

/** Changes whenever `jsonOf` does. */
export function digestOfJson(value: unknown): string {
  const kept: Partial<KeptJson> = keptOf(value) ?? {};
  return (kept.digest ??= digest(
    Array.isArray(value) && hasKeptJson(value) ? value.map(digestOfJson).join() : jsonOf(value),
  ));
}

function deepFreeze<Value extends object>(value: Value): Value {
  for (const part of Object.values(value))
    if (typeof part === 'object' && part !== null) deepFreeze(part as object);
  return Object.freeze(value);
}
