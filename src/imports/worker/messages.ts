import type { CheckedFiles, CheckOptions, ImportFile } from '../checking/check-files';

/** What the service asks of a reading process. */
export interface Job {
  files: ImportFile[];
  options: CheckOptions;
  maxOutputBytes: number;
  maxStoredBytes: number;
  rowsPerBatch: number;
}

/** The parts of the result that can be long. They come in pieces of JSON, so that none holds the service up. */
export const LISTS = ['rows', 'failures', 'series', 'unreadUids'] as const;
export type ListName = (typeof LISTS)[number];

export type Summary = Omit<CheckedFiles, ListName> & { rowCount: number };

export type Answer =
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'piece'; list: ListName; json: Uint8Array }
  | { kind: 'done'; summary: Summary }
  | { kind: 'refused'; message: string }
  | { kind: 'bug'; stack?: string };
