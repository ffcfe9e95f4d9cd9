import { resolve } from 'node:path';
import { DEFAULT_SOURCE, type Layer, mergeLayers, toLayer } from './setting-names';
import { DECLARED_SETTINGS } from './setting.decorator';
import { DEFAULT_STORE_ID, isProduction } from './settings';
import { readConfigFiles } from './sources/config-file';
import { readDotenv } from './sources/dotenv-file';
import { readVariables } from './sources/environment';
import { readKeyVault } from './sources/key-vault';
import { SecretStore } from './sources/secret-store';
import type { Surroundings } from './surroundings';
import { validateSome } from './validate-settings';

interface LocalSources {
  /** The layers that the secret store and the vault override. */
  weak: Layer[];
  /** The layers that override the secret store and the vault. */
  strong: Layer[];
  store: SecretStore;
  isProduction: boolean;
}

/** Reads all the sources, in rising order of precedence. */
export async function readLayers(surroundings: Surroundings): Promise<Layer[]> {
  const local = readLocalSources(surroundings);
  const [weak, strong] = [withStore(local), local.strong];
  const vault = validateSome(mergeLayers([...weak, ...strong]), 'KEY_VAULT_URL', 'KEY_VAULT_NAME');
  const url =
    vault.KEY_VAULT_URL ?? (vault.KEY_VAULT_NAME && `https://${vault.KEY_VAULT_NAME}.vault.azure.net`);
  const vaulted = url ? [toLayer('key vault', await readKeyVault(url, surroundings.keyVault))] : [];
  return [...weak, ...vaulted, ...strong];
}

/** All the sources except the vault, which cannot be read synchronously. */
export function readFileLayers(surroundings: Surroundings): Layer[] {
  const local = readLocalSources(surroundings);
  return [...withStore(local), ...local.strong];
}

function withStore({ weak, store, isProduction }: LocalSources): Layer[] {
  return isProduction ? weak : [...weak, toLayer('secret store', store.entries())];
}

/**
 * Reads the sources that say where the secret store is.
 * The `secrets` commands use only these, so they work on a broken store.
 */
export function readLocalSources({ env, cwd, flags = {} }: Surroundings): LocalSources {
  const strong = [
    toLayer('.env', readDotenv(cwd)),
    toLayer('environment', readVariables(env)),
    toLayer('flag', readVariables(flags)),
  ];
  const { CONFIG_FILE, NODE_ENV } = validateSome(mergeLayers(strong), 'CONFIG_FILE', 'NODE_ENV');
  const weak = [defaults(), ...(CONFIG_FILE ? readConfigFiles(resolve(cwd, CONFIG_FILE), NODE_ENV) : [])];
  const local = validateSome(mergeLayers([...weak, ...strong]), 'USER_SECRETS_ID', 'NODE_ENV');
  const store = new SecretStore(local.USER_SECRETS_ID ?? DEFAULT_STORE_ID, env);
  return { weak, strong, store, isProduction: isProduction(local.NODE_ENV) };
}

function defaults(): Layer {
  const entries = [...DECLARED_SETTINGS].flatMap(([name, options]): [string, string][] =>
    options.default === undefined ? [] : [[name, options.default]],
  );
  return toLayer(DEFAULT_SOURCE, entries);
}
