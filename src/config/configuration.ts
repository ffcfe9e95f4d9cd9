import { resolve } from 'node:path';
import { giveDatabaseNotice } from './database-notice';
import { readLayers } from './read-sources';
import { DEFAULT_SOURCE, type Layer, mergeLayers, type SourcedValues, toLayer } from './setting-names';
import { DECLARED_SETTINGS } from './setting.decorator';
import type { Settings } from './settings';
import type { Surroundings } from './surroundings';
import { validateSettings } from './validate-settings';

/** All seven sources, read and validated. */
export interface Configuration {
  layers: Layer[];
  values: SourcedValues;
  settings: Settings;
}

export async function loadConfiguration(surroundings: Surroundings): Promise<Configuration> {
  const layers = withImpliedDefaults(await readLayers(surroundings));
  const values = mergeLayers(layers);
  const settings = validateSettings(values);
  const database = settings.DATABASE_URL;
  if (database.kind === 'sqlite') database.file = resolve(surroundings.cwd, database.file);
  giveDatabaseNotice(database);
  return { layers, values, settings };
}

/**
 * Adds the defaults that follow from other settings. They override the plain defaults, and every source overrides them.
 */
function withImpliedDefaults(layers: Layer[]): Layer[] {
  const implied = [...mergeLayers(layers)].flatMap(([name, { value }]) =>
    Object.entries(DECLARED_SETTINGS.get(name)?.implies?.[value.toLowerCase()] ?? {}),
  );
  return implied.length > 0 ? layers.toSpliced(1, 0, toLayer(DEFAULT_SOURCE, implied)) : layers;
}

/** For commands that need no application. */
export async function loadSettings(surroundings: Surroundings): Promise<Settings> {
  return (await loadConfiguration(surroundings)).settings;
}
