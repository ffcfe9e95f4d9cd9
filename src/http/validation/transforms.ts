import { Transform } from 'class-transformer';

/** Rewrites a string before it is checked. Any other type is left for the rule to refuse. */
export function TransformText(rewrite: (text: string) => unknown): PropertyDecorator {
  return Transform(({ value }: { value: unknown }) => (typeof value === 'string' ? rewrite(value) : value));
}

/** Trims a string, or each string of an array. */
export function trimmed(value: unknown): unknown {
  const trim = (item: unknown): unknown => (typeof item === 'string' ? item.trim() : item);
  return Array.isArray(value) ? value.map(trim) : trim(value);
}

export function Trim(): PropertyDecorator {
  return Transform(({ value }: { value: unknown }) => trimmed(value));
}

/** Parses an integer in a query. `@Type(() => Number)` would also take `1e3` and `0x10`. */
export function ToInteger(): PropertyDecorator {
  return TransformText((text) => (/^\d+$/.test(text) ? Number(text) : text));
}

/** Parses a boolean in a query. `@Type(() => Boolean)` would turn the text `false` into true. */
export function ToBoolean(): PropertyDecorator {
  return TransformText((text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text));
}

/** Forms send `""` for a field that was left empty. */
export function EmptyAsNull(): PropertyDecorator {
  return TransformText((text) => text || null);
}

/** Treats an empty query parameter as if it were absent. */
export function EmptyAsAbsent(): PropertyDecorator {
  return TransformText((text) => text || undefined);
}
