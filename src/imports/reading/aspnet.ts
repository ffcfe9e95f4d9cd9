import { UserError } from '../../common/user-error';
import { MIGRATIONS_TABLE, tableNames } from '../../database/catalog';
import { connect, withConnection } from '../../database/connect';
import { MAX_ID } from '../../database/dialect';
import { lastIdOf } from '../../database/sequences';
import { query, sql } from '../../database/sql';
import { withSqliteCopy } from '../../database/sqlite/sqlite-copy';
import type { FileContent, ImportRow } from './file-content';

const TABLE = 'CodingEvents';

interface LegacyRow {
  id: number;
  title: string | null;
  description: string | null;
  date: string | null;
}

/** Reads the ASP.NET service's `sqlite.db`, with the rows that are still in its `-wal` file. */
export function readAspNetDatabase(path: string, warn: (message: string) => void): Promise<FileContent> {
  return withSqliteCopy(path, (copy) =>
    withConnection(connect(copy, 'maintain'), async ({ manager }) => {
      const tables = await tableNames(manager);
      if (tables.includes(MIGRATIONS_TABLE))
        throw new UserError('is a database of this service; load it with "coding-events restore"');
      if (!tables.includes(TABLE))
        throw new UserError(
          `is a SQLite database without the table ${TABLE}; if it has a -wal file, copy that too`,
        );
      const others = tables.filter((name) => name !== TABLE && !name.startsWith('__EF'));
      if (others.length > 0) warn(`ignored the tables ${others.join(', ')}`);
      const rows = await query<LegacyRow>(
        manager,
        sql`SELECT Id AS id, CAST(Title AS TEXT) AS title, CAST(Description AS TEXT) AS description, CAST(Date AS TEXT) AS date
          FROM CodingEvents ORDER BY Id`,
      );
      const hasSequence = await manager.connection.createQueryRunner().hasTable('sqlite_sequence');
      const lastId = Math.max(hasSequence ? await lastIdOf(manager, TABLE) : 0, rows.at(-1)?.id ?? 0);
      return { rows: rows.map(toRow), legacyLastId: Math.min(lastId, MAX_ID) };
    }),
  );
}

function toRow({ id, title, description, date }: LegacyRow): ImportRow {
  return {
    line: id,
    // The ASP.NET service cannot edit an event, so this UID is stable. The id distinguishes identical events, and the
    // title and date distinguish the rows of two databases.
    uid: JSON.stringify([TABLE, id, title, date]),
    legacyId: id,
    fields: {
      title: title ?? '',
      description: description ?? '',
      date: date?.replace(/[ T]00:00:00(\.0+)?$/, ''),
    },
  };
}
