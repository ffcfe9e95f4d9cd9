import { type Layer, mergeLayers } from './setting-names';

/**
 * The variables that `publish()` added to `process.env`. They must not count as the environment when the sources are
 * read again.
 */
let published = new Map<string, string>();

/** The variables that the process was given, or that its own code has set. */
export function ownEnvironment(): Record<string, string | undefined> {
  return Object.fromEntries(
    Object.entries(process.env).filter(([name, text]) => published.get(name) !== text),
  );
}

/** Fills `process.env` from the other sources, as Nest does from `.env`, for `registerAs()` factories to read. */
export function publish(layers: Layer[]): void {
  for (const [name, text] of published) if (process.env[name] === text) delete process.env[name];
  const values = mergeLayers(layers);
  published = new Map();
  for (const [spelling, key] of layers.flatMap(({ spellings }) => [...spellings])) {
    for (const name of [key, spelling]) {
      const text = values.get(key)?.value;
      if (text === undefined || process.env[name] !== undefined || !/^[\w:.-]+$/.test(name)) continue;
      process.env[name] = text;
      published.set(name, text);
    }
  }
}
