import { ownEnvironment } from './process-environment';
import type { KeyVaultAccess } from './sources/key-vault';

/** The places that settings are read from. Tests pass their own, so that they share nothing with the process. */
export interface Surroundings {
  env: Record<string, string | undefined>;
  cwd: string;
  flags?: Record<string, string | undefined>;
  keyVault?: KeyVaultAccess;
}

export function processSurroundings(flags?: Surroundings['flags']): Surroundings {
  return { env: ownEnvironment(), cwd: process.cwd(), flags };
}
