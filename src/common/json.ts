import { digestOfBytes } from './digest';

const JSON_TEXT = Symbol('JSON text');
const JSON_BYTES = Symbol('JSON bytes');

type Kept = { [JSON_TEXT]?: string; [JSON_BYTES]?: EncodedJson };

interface EncodedJson {
  bytes: Buffer;
  digest: string;
}

/** Freezes a value that will be sent often, so that its JSON can be kept with it. A copy does not have it. */
export function keepJson<Value extends object>(value: Value, text = JSON.stringify(value)): Value {
  return deepFreeze(Object.defineProperty(value, JSON_TEXT, { value: text }));
}

/** Whether `jsonOf` has less to do than `JSON.stringify`. */
export function hasKeptJson(value: unknown): boolean {
  return ((Array.isArray(value) ? value[0] : value) as Kept | null | undefined)?.[JSON_TEXT] !== undefined;
}

/** As `JSON.stringify`. */
export function jsonOf(value: unknown): string {
  if (Array.isArray(value) && hasKeptJson(value)) return `[${value.map(jsonOf).join()}]`;
  return (value as Kept | null | undefined)?.[JSON_TEXT] ?? JSON.stringify(value ?? null);
}

/** The JSON of a list. Where its items keep theirs, the list is frozen and keeps this too. */
export function encodeList(items: unknown[]): EncodedJson {
  const kept = (items as Kept)[JSON_BYTES];
  if (kept) return kept;
  const bytes = Buffer.from(jsonOf(items));
  const encoded = { bytes, digest: digestOfBytes(bytes) };
  if (hasKeptJson(items) && Object.isExtensible(items))
    Object.freeze(Object.defineProperty(items, JSON_BYTES, { value: encoded }));
  return encoded;
}

/** What to send for a value. */
export function serialize(value: unknown): string | Buffer {
  return (value as Kept)[JSON_BYTES]?.bytes ?? jsonOf(value);
}

function deepFreeze<Value extends object>(value: Value): Value {
  for (const part of Object.values(value))
    if (typeof part === 'object' && part !== null) deepFreeze(part as object);
  return Object.freeze(value);
}
