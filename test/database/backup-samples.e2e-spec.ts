import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parseDatabaseUrl } from '../../src/config/database-url';
import { restore } from '../../src/database/backup/restore';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

const sample = (name: string) => readFileSync(join(__dirname, 'backup-samples', name));

// Each sample is a file that the release's own `backup` wrote, beside what that release answered.
it.each(['1.0.0-sqlite', '1.0.0-postgres', '1.0.0-mariadb'])(
  'restores the backup %s whole, into a database on which the service has started',
  async (name) => {
    const site = await Site.create({ AUTH_SECRET });
    await (await site.start()).stop();
    const file = site.write('backup.sqlite', gunzipSync(sample(`${name}.sqlite.gz`)));
    expect(await restore(file, parseDatabaseUrl(site.databaseUrl))).toEqual([]);

    const owner = await signIn(await site.start(), 'owner', { email: undefined });
    for (const [path, answer] of Object.entries<object>(JSON.parse(sample(`${name}.json`).toString())))
      expect(await owner.read(path)).toMatchObject(answer);
    expect((await owner.createEvent()).id).toBe(4);
  },
);
