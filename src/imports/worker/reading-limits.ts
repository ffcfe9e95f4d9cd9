import { MEBIBYTE } from '../../http/media';

export interface ReadingLimits {
  seconds: number;
  heapMebibytes: number;
  /** The size of all rows as JSON, which the service holds in memory while it stores them. */
  maxOutputBytes: number;
  /** The size of all rows as they are stored, with a series' description counted for each date. */
  maxStoredBytes: number;
  /** The size of a workbook's XML. */
  maxUnpackedBytes: number;
  /** The rows of a batch are stored in one transaction, for which other writers wait. */
  rowsPerBatch: number;
}

/** Files up to this size have the same limits, and can therefore share a process. */
export const SMALL_FILE_BYTES = 2 * MEBIBYTE;

/** For what a client sends, or a source holds. */
export function serviceLimits(bytes: number): ReadingLimits {
  const mebibytesOver = Math.ceil(Math.max(0, bytes - SMALL_FILE_BYTES) / MEBIBYTE);
  return {
    seconds: 8 + 2 * mebibytesOver,
    heapMebibytes: 160 + 6 * mebibytesOver,
    maxOutputBytes: (48 + 2 * mebibytesOver) * MEBIBYTE,
    maxStoredBytes: (192 + 16 * mebibytesOver) * MEBIBYTE,
    maxUnpackedBytes: (32 + 2 * mebibytesOver) * MEBIBYTE,
    rowsPerBatch: 1000,
  };
}

/** The command can have generous limits, because no other client waits for its process. */
export const COMMAND_LIMITS: ReadingLimits = {
  seconds: 600,
  heapMebibytes: 4096,
  maxOutputBytes: 2048 * MEBIBYTE,
  maxStoredBytes: 4096 * MEBIBYTE,
  maxUnpackedBytes: 500 * MEBIBYTE,
  rowsPerBatch: 2500,
};
