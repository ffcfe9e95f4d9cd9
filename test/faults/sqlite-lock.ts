import { parseDatabaseUrl } from '../../src/config/database-url';
import { disconnect, connect } from '../../src/database/connect';
import { onCleanup } from '../support/cleanup';
import type { Site } from '../support/site';

/** Takes the file's write lock from the test's process. Returns the way to let it go. */
export async function holdWriteLock(site: Site) {
  const database = await connect(parseDatabaseUrl(site.databaseUrl), 'maintain');
  await database.query('BEGIN EXCLUSIVE');
  const release = () => disconnect(database);
  onCleanup(release);
  return release;
}
