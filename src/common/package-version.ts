import { readFileSync } from 'node:fs';
import { join } from 'node:path';

let manifest: { version: string } | undefined;

export function packageVersion(): string {
  manifest ??= JSON.parse(readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8')) as {
    version: string;
  };
  return manifest.version;
}
