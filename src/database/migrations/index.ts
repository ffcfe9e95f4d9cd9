import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { MigrationInterface } from 'typeorm';
import { UserError } from '../../common/user-error';

export type MigrationClass = new () => MigrationInterface;

/** Every `<timestamp>-<name>` file of this folder, oldest first. Each exports one class. */
export const MIGRATIONS: MigrationClass[] = readdirSync(__dirname)
  .filter((file) => /^\d+-[\w-]+\.[jt]s$/.test(file))
  .sort()
  .flatMap((file) => Object.values(createRequire(__filename)(`./${file}`) as Record<string, MigrationClass>));

/** The service's own migrations, and those that a project adds. TypeORM runs them in the order of their timestamps. */
export function migrationsWith(added: MigrationClass[] = []): MigrationClass[] {
  const unnamed = added.find(({ name }) => !/\d{13}$/.test(name));
  if (unnamed)
    throw new UserError(
      `the class name of the migration ${unnamed.name} must end in a timestamp of 13 digits`,
    );
  return [...new Set([...MIGRATIONS, ...added])];
}
