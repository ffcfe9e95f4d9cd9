import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { chunks } from '../common/collections';
import { EventsRepository } from '../events/events.repository';
import { type CheckedRow, mergeBy } from './matching/checked-row';
import { type CheckedInput, InputChecker, type ReadOptions } from './checking/input-checker';
import type { ImportReportDto } from './dto/import-report.dto';
import { EventMatcher, type Importer } from './matching/event-matcher';
import { CHUNK_SIZE, ImportStore } from './storing/import-store';
import type { ImportInput } from './reading/read-input';
import type { SeriesNote } from './reading/file-content';
import { ImportReport } from './reporting/import-report';

export interface ImportOptions extends ReadOptions {
  dryRun?: boolean;
  /** Asked only once every file has been read, since it may have to store the owner. */
  importer: () => Promise<Importer>;
  onProgress?: (done: number, total: number) => void;
}

/** Lets another process have SQLite's write lock between two chunks. */
const PAUSE_MS = 5;

@Injectable()
export class ImportsService {
  constructor(
    private readonly reader: InputChecker,
    private readonly matcher: EventMatcher,
    private readonly store: ImportStore,
    private readonly events: EventsRepository,
  ) {}

  /** Throws a `UserError`, and stores nothing, if any of the files cannot be read at all. */
  async import(inputs: ImportInput[], options: ImportOptions): Promise<ImportReportDto> {
    const report = new ImportReport();
    const content = await this.reader.read(inputs, options, report);
    const importer = await options.importer();
    let { rows } = content;
    if ((await this.events.lastId()) > 0) {
      rows = await this.mergeByStoredEvent(rows, importer);
      await this.warnOfLeftovers(content, importer, report);
    }
    const isLegacy = ({ legacyId }: CheckedRow): boolean => legacyId !== undefined;
    if (
      content.legacy &&
      (await this.keepIds(rows.filter(isLegacy), content.legacy.lastId, importer, options))
    ) {
      report.counts.created += rows.filter(isLegacy).length;
      rows = rows.filter((row) => !isLegacy(row));
    }

    let done = 0;
    for (const chunk of chunks(rows, CHUNK_SIZE)) {
      const outcomes = await (options.dryRun
        ? this.store.preview(chunk, importer)
        : this.store.store(chunk, importer));
      for (const [index, row] of chunk.entries()) {
        const outcome = outcomes[index];
        if (outcome?.kind === 'failed') report.fail(row, outcome.message);
        else if (outcome) report.counts[outcome.kind]++;
        if (content.legacy && isLegacy(row) && outcome?.kind === 'created') {
          report.warn(
            content.legacy.file,
            'its events get new ids, since the old ones are not all free here',
          );
        }
      }
      options.onProgress?.((done += chunk.length), rows.length);
      await sleep(PAUSE_MS);
    }
    return report.toDto();
  }

  private keepIds(
    rows: CheckedRow[],
    lastId: number,
    importer: Importer,
    { dryRun }: ImportOptions,
  ): Promise<boolean> {
    return dryRun ? this.store.canKeepIds(rows) : this.store.storeWithIds(rows, lastId, importer);
  }

  /** Two rows may name one stored event in two ways, such as by its own uid and by the one that it came with. */
  private async mergeByStoredEvent(rows: CheckedRow[], importer: Importer): Promise<CheckedRow[]> {
    const ids = new Map<CheckedRow, number | undefined>();
    for (const chunk of chunks(rows, CHUNK_SIZE)) {
      const events = await this.matcher.match(chunk, importer);
      chunk.forEach((row, index) => ids.set(row, events[index]?.id));
    }
    return mergeBy(rows, (row) => ids.get(row));
  }

  /** An import deletes nothing, so it names the stored events that their calendar has dropped. */
  private async warnOfLeftovers(
    { series, isListed }: CheckedInput,
    importer: Importer,
    report: ImportReport,
  ): Promise<void> {
    for (const uids of chunks([...series.keys()], CHUNK_SIZE)) {
      const noteOn = (uid: string, occurrence: string): SeriesNote | undefined =>
        isListed(uid, occurrence) ? undefined : series.get(uid)?.find((note) => note.covers(occurrence));
      for (const { uid, occurrence, event } of await this.matcher.byUid(
        uids,
        (...key) => noteOn(...key) !== undefined,
      )) {
        const note = noteOn(uid, occurrence);
        if (!note || !importer.mayMatch(event)) continue;
        const fate = note.isCancelled ? 'is now cancelled' : 'is no longer in its series';
        report.warn(
          note.file,
          `event ${event.id}, ${JSON.stringify(event.title)} on ${event.date}, ${fate}; it was not deleted`,
        );
      }
    }
  }
}
