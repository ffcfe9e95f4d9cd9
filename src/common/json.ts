const JSON_TEXT = Symbol('JSON text');

type Kept = { [JSON_TEXT]?: string };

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

function deepFreeze<Value extends object>(value: Value): Value {
  for (const part of Object.values(value))
    if (typeof part === 'object' && part !== null) deepFreeze(part as object);
  return Object.freeze(value);
}
