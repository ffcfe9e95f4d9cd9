import type { DatabaseTarget } from './database-url';

const SERVER_NAMES = { postgres: 'PostgreSQL', mysql: 'MySQL or MariaDB' };

let isDue = false;

/** Names a server only by its kind, because its whole address is secret. */
export function nameOfDatabase(target: DatabaseTarget): string {
  return target.kind === 'sqlite' ? target.file : SERVER_NAMES[target.kind];
}

/** Makes the command print which database it uses, as soon as it has read its settings. */
export function askForDatabaseNotice(): void {
  isDue = true;
}

export function giveDatabaseNotice(target: DatabaseTarget): void {
  if (isDue) console.error(`database: ${nameOfDatabase(target)}`);
  isDue = false;
}
