import { existsSync } from 'node:fs';
import { chmod, copyFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withScratchFolder } from '../../common/temporary-files';
import { fileProblem, UserError } from '../../common/user-error';
import type { SqliteTarget } from '../../config/database-url';
import { explainSqliteFailure } from './connect-sqlite';

/** Works on a private copy of a SQLite file and its write-ahead log. Even a read could change the original. */
export function withSqliteCopy<Result>(
  file: string,
  work: (copy: SqliteTarget) => Promise<Result>,
): Promise<Result> {
  return withScratchFolder(join(tmpdir(), 'coding-events-'), (folder) =>
    workOnCopy(file, join(folder, 'copy.sqlite'), work),
  );
}

async function workOnCopy<Result>(
  file: string,
  copy: string,
  work: (copy: SqliteTarget) => Promise<Result>,
): Promise<Result> {
  try {
    for (const suffix of ['', '-wal', '-journal']) {
      if (suffix && !existsSync(file + suffix)) continue;
      await copyFile(file + suffix, copy + suffix).catch((error: unknown) => {
        throw new UserError(`cannot read ${file + suffix}: ${fileProblem(error)}`);
      });
      await chmod(copy + suffix, 0o600);
    }
    return await work({ kind: 'sqlite', file: copy });
  } catch (error) {
    const explained = /SQLITE_(CORRUPT|NOTADB)/.test(String(error))
      ? explainSqliteFailure(copy, error)
      : error;
    throw explained instanceof UserError
      ? new UserError(explained.message.replaceAll(copy, file))
      : explained;
  }
}
