import { copyFileSync } from 'node:fs';
import { connect, withConnection } from '../../src/database/connect';
import type { Site } from './site';

/** Makes `sqlite.db` as the ASP.NET service leaves it when it is stopped hard: with its rows only in the `-wal` file. */
export async function createAspNetDatabase(site: Site, rows: unknown[][]) {
  const [live, file] = [site.write('live.db', ''), site.path('sqlite.db')];
  await withConnection(connect({ kind: 'sqlite', file: live }, 'maintain'), async (database) => {
    await database.query(
      'CREATE TABLE __EFMigrationsHistory (MigrationId TEXT PRIMARY KEY, ProductVersion TEXT)',
    );
    await database.query(
      'CREATE TABLE CodingEvents (Id INTEGER PRIMARY KEY AUTOINCREMENT, Title TEXT, Description TEXT, Date TEXT NOT NULL)',
    );
    await database.query('PRAGMA journal_mode = WAL');
    for (const row of rows) await database.query('INSERT INTO CodingEvents VALUES (?, ?, ?, ?)', row);
    await database.query("DELETE FROM CodingEvents WHERE Title = 'deleted'");
    for (const suffix of ['', '-wal']) copyFileSync(live + suffix, file + suffix);
  });
  return file;
}
