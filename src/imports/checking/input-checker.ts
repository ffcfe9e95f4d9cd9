import { Injectable } from '@nestjs/common';
import { groupBy } from '../../common/collections';
import { UserError } from '../../common/user-error';
import { type CheckedRow, mergeTwins, uidKey } from '../matching/checked-row';
import { createPacer } from '../reading/pacer';
import type { ImportInput } from '../reading/read-input';
import type { DateOrder, FileContent, ReadContext, SeriesNote } from '../reading/file-content';
import type { ImportReport } from '../reporting/import-report';
import { RowChecker } from './row-checker';

const MAX_EVENTS = 200_000;

export interface ReadOptions {
  tags?: string[];
  dateOrder?: DateOrder;
}

export interface CheckedInput {
  rows: CheckedRow[];
  series: Map<string, SeriesNote[]>;
  /** Whether a row of the call has this name, be it good or bad. */
  isListed: (uid: string, occurrence: string) => boolean;
  legacy?: { file: string; lastId: number };
}

/** Reads and checks all the files of one call. It touches no stored event. */
@Injectable()
export class InputChecker {
  constructor(private readonly checker: RowChecker) {}

  async read(
    inputs: ImportInput[],
    { tags = [], dateOrder }: ReadOptions,
    report: ImportReport,
  ): Promise<CheckedInput> {
    const pace = createPacer();
    const files = await readFiles(inputs, { dateOrder, pace }, report);
    const checked: CheckedRow[] = [];
    const listed = new Set<string>();
    let order = 0;
    for (const { rows } of files) {
      // Taken off the list one by one, so that each can be freed once it is checked.
      for (let row = rows.reverse().pop(); row; row = rows.pop(), order++) {
        const { source, uid, occurrence = '', legacyId } = row;
        const fields = await this.checker.check(row, tags);
        if (typeof fields === 'string') report.fail({ ...row, order }, fields);
        else checked.push({ source, order, fields, uid, occurrence, legacyId });
        if (uid) listed.add(uidKey(uid, occurrence));
        await pace();
      }
    }
    const databases = files.filter(({ legacyLastId }) => legacyLastId !== undefined);
    return {
      rows: await mergeTwins(checked, pace),
      series: groupBy(
        files.flatMap(({ series = [] }) => series),
        ({ uid }) => uid,
      ),
      isListed: (uid, occurrence) => listed.has(uidKey(uid, occurrence)),
      legacy: databases[0] && {
        file: databases[0].file,
        lastId: Math.max(...databases.map(({ legacyLastId = 0 }) => legacyLastId)),
      },
    };
  }
}

async function readFiles(
  inputs: ImportInput[],
  shared: Pick<ReadContext, 'dateOrder' | 'pace'>,
  report: ImportReport,
): Promise<(FileContent & { file: string })[]> {
  // The parsers are loaded on first use, to keep the start quick.
  const { readInput } = await import('../reading/read-input');
  let total = 0;
  const count = (events: number): void => {
    if ((total += events) > MAX_EVENTS)
      throw new UserError('brings the call over its limit of 200,000 events; split it');
  };
  const files = [];
  for (const input of inputs) {
    const file = typeof input === 'string' ? input : 'body';
    try {
      files.push({
        file,
        ...(await readInput(input, {
          ...shared,
          file,
          count,
          warn: (message) => report.warn(file, message),
        })),
      });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const problem = error.message.startsWith(`${file} `) ? error.message : `${file} ${error.message}`;
      throw new UserError(`${problem}. Nothing was stored.`);
    }
  }
  return files;
}
