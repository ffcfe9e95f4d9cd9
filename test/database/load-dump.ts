import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseDatabaseUrl } from '../../src/config/database-url';
import type { Site } from '../support/site';

export const readSample = (path: string) => gunzipSync(readFileSync(join(__dirname, `${path}.gz`)));

export const kindOf = (site: Site) => parseDatabaseUrl(site.databaseUrl).kind;

/** Fills the site's empty database as a release left it: from SQLite's file, or from pg_dump's or mariadb-dump's. */
export async function loadDump(site: Site, release: string) {
  const kind = kindOf(site);
  if (kind === 'sqlite')
    return void site.write('events.sqlite', readSample(`upgrade-samples/${release}-sqlite.db`));
  const dump = readSample(`upgrade-samples/${release}-${kind}.sql`)
    .toString()
    .replace(/^(--|\\|\/\*M!).*/gm, '');
  const statements = dump.split(';\n').filter((statement) => statement.trim());
  await site.sql(...(kind === 'mysql' ? ['SET foreign_key_checks = 0'] : []), ...statements);
}
