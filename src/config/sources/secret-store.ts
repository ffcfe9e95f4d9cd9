import { chmodSync, mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileProblem, UserError } from '../../common/user-error';
import { type Entries, normaliseName } from '../setting-names';
import type { Surroundings } from '../surroundings';
import { readJsonFile } from './json-file';
import { writePrivateFile } from './text-file';

/**
 * The same file that `dotnet user-secrets` uses.
 * Every change reads it first, so a broken file is never overwritten.
 */
export class SecretStore {
  readonly path: string;

  constructor(id: string, env: Surroundings['env']) {
    this.path = env.APPDATA
      ? join(env.APPDATA, 'Microsoft', 'UserSecrets', id, 'secrets.json')
      : join(env.HOME || homedir(), '.microsoft', 'usersecrets', id, 'secrets.json');
  }

  entries(): Entries {
    return readJsonFile(this.path) ?? [];
  }

  create(): void {
    if (!readJsonFile(this.path)) this.write([]);
  }

  has(name: string): boolean {
    return this.without(name).length < this.entries().length;
  }

  set(name: string, value: string): void {
    this.write([...this.without(name), [name, value]]);
  }

  remove(name: string): void {
    this.write(this.without(name));
  }

  clear(): void {
    if (this.entries().length > 0) this.write([]);
  }

  private without(name: string): Entries {
    return this.entries().filter(([other]) => normaliseName(other) !== normaliseName(name));
  }

  private write(entries: Entries): void {
    const folder = dirname(this.path);
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      chmodSync(folder, 0o700);
    } catch (error) {
      throw new UserError(`cannot create ${folder}: ${fileProblem(error)}`);
    }
    writePrivateFile(this.path, `${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
  }
}
