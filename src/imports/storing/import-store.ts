import { randomUUID } from 'node:crypto';
import { HttpException, Injectable } from '@nestjs/common';
import { chunks } from '../../common/collections';
import { Semaphore } from '../../common/semaphore';
import { type CheckedRow, mergeRows } from '../checking/checked-row';
import { OtherFieldsChecker } from '../checking/other-fields.checker';
import type { ImportReportDto } from '../dto/import-report.dto';
import { EventMatcher, type Plan } from '../matching/event-matcher';
import { isComing } from '../matching/event-start';
import type { Importer } from '../matching/importer';
import type { KnownEvent } from '../matching/known-event';
import { createPacer } from '../matching/pacer';
import { leftOfSeries, type Mention, passedOver } from '../matching/unmatched-events';
import { ImportReport } from '../reporting/import-report';
import type { CheckedInput } from '../worker/checked-input';
import { EventCreator } from './event-creator';
import { EventUpdater, type Match } from './event-updater';
import type { ImportRun, PlacedRow } from './import-run';
import { ImportStoppedException } from './import-stopped.exception';
import { FILE_POLICY, type UpdatePolicy } from './update-policy';

export interface StoreOptions {
  dryRun?: boolean;
  onProgress?: (done: number, total: number) => void;
  /** Ends the storing between two transactions. */
  signal?: AbortSignal;
  // Only a source sets the following options.
  policy?: UpdatePolicy;
  remembered?: KnownEvent[];
  /** Picks the events to cancel because they have no row. By default these are the dates that a series has lost. */
  findGone?: (plan: Plan) => Mention[];
}

/** Matching keeps part of each row and event in memory, so calls with more rows than this run one at a time. */
const MAX_ROWS_SIDE_BY_SIDE = 10_000;
const GONE_PER_STATEMENT = 1000;

/** Stores what has been read, a batch at a time. After an interruption, the same import does the rest. */
@Injectable()
export class ImportStore {
  private readonly largeCalls = new Semaphore({
    size: 1,
    refusal: () => new Error('this line has no limit'),
  });

  constructor(
    private readonly matcher: EventMatcher,
    private readonly checker: OtherFieldsChecker,
    private readonly creator: EventCreator,
    private readonly updater: EventUpdater,
  ) {}

  store(input: CheckedInput, importer: Importer, options: StoreOptions = {}): Promise<ImportReportDto> {
    const work = (): Promise<ImportReportDto> => this.run(input, importer, options);
    return input.summary.rowCount > MAX_ROWS_SIDE_BY_SIDE
      ? this.largeCalls.run(work, options.signal)
      : work();
  }

  private async run(
    input: CheckedInput,
    importer: Importer,
    options: StoreOptions,
  ): Promise<ImportReportDto> {
    const { dryRun, policy = FILE_POLICY, remembered } = options;
    const report = new ImportReport(await input.all('failures'), input.summary.warnings);
    const plan = await this.matcher.plan(input, importer, remembered);
    const cause = {
      actorId: importer.personId,
      batch: randomUUID(),
      batchKind: 'import',
      batchName: input.summary.label,
    } as const;
    report.passOver(passedOver(plan.matching, plan.known));
    try {
      await this.storeAll({ importer, policy, plan, report, cause, dryRun }, input, options);
    } catch (error) {
      const isRefusal = error instanceof HttpException && !options.signal?.aborted;
      throw isRefusal ? new ImportStoppedException(error, report.counts) : error;
    }
    return report.toDto();
  }

  private async storeAll(run: ImportRun, input: CheckedInput, options: StoreOptions): Promise<void> {
    const hasKeptIds = await this.keepLegacyIds(run, input);

    const waiting = new Map<number, CheckedRow>();
    let done = 0;
    for await (const batch of input.batches()) {
      options.signal?.throwIfAborted();
      const placed = batch.map((row) => ({ row, index: done++ }));
      await this.storeBatch(
        run,
        hasKeptIds ? placed.filter(({ row }) => row.legacyId === undefined) : placed,
        waiting,
      );
      options.onProgress?.(done, input.summary.rowCount);
    }
    if (options.findGone) await this.cancel(run, options.findGone(run.plan), 'has left its calendar');
    else await this.cancelLeftOfSeries(run);
  }

  /** Rows that name the same event are merged, so earlier rows stay in `waiting` until the last row comes. */
  private async storeBatch(
    run: ImportRun,
    batch: PlacedRow[],
    waiting: Map<number, CheckedRow>,
  ): Promise<void> {
    const { matches, lastRows } = run.plan.matching;
    const pace = createPacer();
    for (const { row } of batch.filter((placed) => placed.row.unchecked)) {
      await this.checker.check(row, (message) => run.report.warnOfRow(row, message));
      await pace();
    }
    const matched = (rows: PlacedRow[]): Match[] =>
      rows.flatMap(({ row, index }) => {
        const known = matches.get(index);
        if (!known) return [];
        const earlier = waiting.get(known.id);
        const merged = earlier ? mergeRows(earlier, row) : row;
        waiting.delete(known.id);
        if (lastRows.get(known.id) === index) return { row: merged, known };
        waiting.set(known.id, merged);
        return [];
      });
    const fresh = batch.filter(({ index }) => !matches.has(index));
    await this.updater.update(run, matched(batch));
    await this.updater.update(run, matched(await this.creator.create(run, fresh)));
  }

  private async keepLegacyIds(run: ImportRun, input: CheckedInput): Promise<boolean> {
    const { legacy } = input.summary;
    if (!legacy) return false;
    const rows = (await input.all('rows')).filter(({ legacyId }) => legacyId !== undefined);
    if (await this.creator.createWithIds(run, rows, legacy.lastId)) return true;
    await this.matcher.readRows(run.plan);
    const { rows: identities, matches } = run.plan.matching;
    if (identities.some(({ isLegacy }, index) => isLegacy && !matches.has(index)))
      run.report.warn(legacy.file, 'its events get new ids, since the old ones are not all free here');
    return false;
  }

  private async cancelLeftOfSeries(run: ImportRun): Promise<void> {
    const left = await leftOfSeries(run.plan.matching, run.plan.known);
    for (const { file, event } of left.filter((one) => !isComing(one.event.start)))
      run.report.warnOfEvent(file, event, 'is no longer in its series; it was not deleted');
    await this.cancel(
      run,
      left.filter(({ event }) => isComing(event.start)),
      'is no longer in its series',
    );
  }

  private async cancel(run: ImportRun, gone: Mention[], absence: string): Promise<void> {
    const rowFor = ({ file, revision }: Mention): CheckedRow => ({
      source: `${file}:0`,
      order: 0,
      fields: {},
      status: 'cancelled',
      revision,
    });
    for (const chunk of chunks(gone, GONE_PER_STATEMENT))
      await this.updater.update(
        run,
        chunk.map((one) => ({ row: rowFor(one), known: one.event, absence })),
      );
  }
}
