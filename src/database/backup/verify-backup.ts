import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { errorCode, UserError } from '../../common/user-error';
import type { SqliteTarget } from '../../config/database-url';
import { connect, withConnection } from '../connect';
import { matchesChecksum } from './checksum';

// These numbers come from SQLite's description of its file format.
const MAGIC = Buffer.from('SQLite format 3\0');
const HEADER_BYTES = 100;
const OFFSETS = { pageSize: 16, changeCounter: 24, pageCount: 28, pageCountValidFor: 92 };

/** Throws unless the file is whole, and holds the rows that `backup` wrote. */
export async function verifyBackup(backup: SqliteTarget): Promise<void> {
  const refusal = (problem: string): UserError =>
    new UserError(`${backup.file} ${problem}, and nothing was restored; use another copy of the backup`);
  if (await isCutShort(backup.file)) throw refusal('is cut short');
  try {
    await withConnection(connect(backup, 'maintain'), async ({ manager }) => {
      const [verdict] = await manager.query<{ integrity_check: string }[]>('PRAGMA integrity_check(1)');
      if (verdict?.integrity_check !== 'ok') throw refusal('is damaged');
      if (!(await matchesChecksum(manager))) throw refusal('was changed or damaged (its checksum differs)');
    });
  } catch (error) {
    const code = errorCode(error instanceof UserError ? error.cause : error) ?? '';
    throw /^SQLITE_(CORRUPT|ERROR)$/.test(code) ? refusal('is damaged') : error;
  }
}

/**
 * Detects a file that was cut short.
 * SQLite would not notice, because it reads the missing end of a page as zeros.
 */
async function isCutShort(file: string): Promise<boolean> {
  // A copy of a live database may still have pages in its write-ahead log.
  if (existsSync(`${file}-wal`) || existsSync(`${file}-journal`)) return false;
  const handle = await open(file);
  try {
    const { size } = await handle.stat();
    const { buffer: header } = await handle.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0);
    const start = Math.min(size, MAGIC.length);
    if (size === 0 || MAGIC.compare(header, 0, start, 0, start) !== 0) return false;
    if (size < HEADER_BYTES) return true;
    const written = header.readUInt16BE(OFFSETS.pageSize);
    const pageSize = written === 1 ? 65_536 : written;
    const hasCount =
      header.readUInt32BE(OFFSETS.changeCounter) === header.readUInt32BE(OFFSETS.pageCountValidFor);
    return hasCount ? size < pageSize * header.readUInt32BE(OFFSETS.pageCount) : size % pageSize !== 0;
  } finally {
    await handle.close();
  }
}
