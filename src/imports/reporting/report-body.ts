import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { StreamableFile } from '@nestjs/common';
import { chunks } from '../../common/collections';
import { JSON_TYPE } from '../../common/listing';
import type { ImportReportDto } from '../dto/import-report.dto';

const FAILED_PER_PIECE = 2000;

/** A long report is sent in pieces, since writing it at once would hold other requests up. */
export function reportBody(report: ImportReportDto): ImportReportDto | StreamableFile {
  if (report.failed.length <= FAILED_PER_PIECE) return report;
  return new StreamableFile(Readable.from(piecesOf(report), { objectMode: false }), { type: JSON_TYPE });
}

async function* piecesOf({ failed, ...rest }: ImportReportDto): AsyncGenerator<string> {
  let separator = `${JSON.stringify(rest).slice(0, -1)},"failed":[`;
  for (const chunk of chunks(failed, FAILED_PER_PIECE)) {
    yield separator + JSON.stringify(chunk).slice(1, -1);
    separator = ',';
    await nextTurn();
  }
  yield ']}';
}
