import { UserError } from '../common/user-error';
import { DECLARED_SETTINGS } from './setting.decorator';
import './settings';

/** Names and values, spelled as a source holds them. */
export type Entries = [name: string, value: string][];

/** The settings that one source gives. */
export interface Layer {
  source: string;
  /** The key is the setting's name. For a name that no class declares, the key is the normalised name. */
  values: Map<string, string>;
  /** Maps each name, as it was written, to its key in `values`. */
  spellings: Map<string, string>;
}

export type SourcedValues = Map<string, { value: string; source: string }>;

export const DEFAULT_SOURCE = 'default';

export function normaliseName(name: string): string {
  return name
    .trim()
    .toUpperCase()
    .replace(/[_:-]+/g, '_');
}

function settingWithAlias(name: string): string | undefined {
  const normal = normaliseName(name);
  return [...DECLARED_SETTINGS].find(([, { alias }]) => alias && normaliseName(alias) === normal)?.[0];
}

export function isAlias(name: string): boolean {
  return settingWithAlias(name) !== undefined;
}

/** The declared setting that a name means, if any. */
export function settingNamed(name: string): string | undefined {
  const normal = normaliseName(name);
  return DECLARED_SETTINGS.has(normal) ? normal : settingWithAlias(name);
}

export function toLayer(source: string, entries: Entries): Layer {
  const layer: Layer = { source, values: new Map(), spellings: new Map() };
  const seen = new Map<string, string>();
  for (const [name, untrimmed] of joinLists(entries)) {
    const [setting, normal, value] = [settingNamed(name), normaliseName(name), untrimmed.trim()];
    if (setting) {
      if (value === '' && !DECLARED_SETTINGS.get(setting)?.keepEmpty) continue;
      if ((seen.get(normal) ?? value) !== value)
        throw new UserError(`${setting} (from ${source}) is set twice, with different values; remove one`);
      seen.set(normal, value);
      if (normal === setting || !seen.has(setting)) layer.values.set(setting, value);
    } else {
      layer.values.set(normal, value);
    }
    layer.spellings.set(name, setting ?? normal);
  }
  return layer;
}

/** Takes each name's text from the source with the highest precedence that has the name. */
export function mergeLayers(weakestFirst: Layer[]): SourcedValues {
  return new Map(
    weakestFirst.flatMap(({ source, values }) =>
      [...values].map(([name, value]) => [name, { value, source }]),
    ),
  );
}

/** A JSON array arrives as `NAME:0`, `NAME:1`, and means the comma list `NAME`. */
function joinLists(entries: Entries): Entries {
  const lists = new Map<string, string[]>();
  const others = entries.filter(([name, value]) => {
    const list = /^(.+):\d+$/.exec(name)?.[1];
    if (list && !lists.get(list)?.push(value)) lists.set(list, [value]);
    return !list;
  });
  return [...others, ...[...lists].map(([name, items]): [string, string] => [name, items.join(',')])];
}
