import { resolve } from 'node:path';
import { giveDatabaseNotice } from './database-notice';
import { readLayers } from './read-sources';
import { type Layer, mergeLayers, type SourcedValues } from './setting-names';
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
  const layers = await readLayers(surroundings);
  const values = mergeLayers(layers);
  const settings = validateSettings(values);
  const database = settings.DATABASE_URL;
  if (database.kind === 'sqlite') database.file = resolve(surroundings.cwd, database.file);
  giveDatabaseNotice(database);
  return { layers, values, settings };
}

/** For commands that need no application. */
export async function loadSettings(surroundings: Surroundings): Promise<Settings> {
  return (await loadConfiguration(surroundings)).settings;
}
