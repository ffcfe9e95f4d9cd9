import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { chunks, present } from '../../common/collections';
import { takeGlobalLock } from '../../database/catalog';
import { MAX_ID } from '../../database/dialect';
import { type CreateEventDto, type EventFields, withAllFields } from '../../events/dto/create-event.dto';
import { checkAcrossFields } from '../../events/editing/event-changes';
import { EventEditor } from '../../events/editing/event-editor';
import { EventsRepository } from '../../events/events.repository';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { MAX_TAGS } from '../../tags/tag-name';
import type { CheckedRow } from '../checking/checked-row';
import { EventMatcher } from '../matching/event-matcher';
import { OriginsRepository } from '../matching/origins.repository';
import { chunksByCost, type ImportRun, PAUSE_MS, type PlacedRow } from './import-run';
import { newOrigin } from './origin-records';
import { withinTagLimit } from './row-changes';

type NewRow = PlacedRow & { fields: EventFields };

/** A row may bring twenty new tags, and other writers wait while they are stored. */
const MAX_TAGS_PER_TRANSACTION = 2500;
const LEGACY_ROWS_PER_INSERT = 1000;

/** Creates an event for each row that matched no stored event. */
@Injectable()
export class EventCreator {
  constructor(
    private readonly matcher: EventMatcher,
    private readonly editor: EventEditor,
    private readonly events: EventsRepository,
    private readonly origins: OriginsRepository,
    private readonly dataSource: DataSource,
  ) {}

  /** Returns the rows that match an event which someone else has created meanwhile. */
  async create(run: ImportRun, rows: PlacedRow[]): Promise<PlacedRow[]> {
    const { plan, report } = run;
    const creatable = rows.flatMap((placed) => this.withFields(placed, run) ?? []);
    const isOpen = ({ index }: PlacedRow): boolean => !plan.matching.matches.has(index);
    for (const group of run.dryRun
      ? []
      : chunksByCost(creatable, ({ fields }) => fields.tags?.length ?? 0, MAX_TAGS_PER_TRANSACTION)) {
      let ids: number[] | undefined;
      while (!ids) {
        ids = await this.dataSource.transaction(async (tx) => {
          await takeGlobalLock(tx);
          const isCaughtUp = await this.matcher.catchUp(
            tx,
            plan,
            group.map(({ index }) => index),
          );
          return isCaughtUp ? this.insert(tx, run, group.filter(isOpen)) : undefined;
        });
        if (!ids) await this.matcher.readRows(plan);
        await sleep(PAUSE_MS);
      }
      plan.seenUpTo = Math.max(plan.seenUpTo, ...ids);
      report.counts.created += ids.length;
    }
    if (run.dryRun) report.counts.created += creatable.length;
    return creatable.filter((placed) => !isOpen(placed));
  }

  /**
   * Stores the ASP.NET service's rows with their ids, if the database has never had an event. It is all or nothing,
   * because the ids could not be kept on a second try once some rows were stored.
   */
  async createWithIds(run: ImportRun, rows: CheckedRow[], lastId: number): Promise<boolean> {
    const ids = new Set(rows.map(({ legacyId = 0 }) => legacyId).filter((id) => id >= 1 && id <= MAX_ID));
    const isStored = await this.dataSource.transaction(async (tx) => {
      await takeGlobalLock(tx);
      if (ids.size < rows.length || (await this.events.lastId(tx)) > 0) return false;
      if (run.dryRun) return true;
      for (const chunk of chunks(rows, LEGACY_ROWS_PER_INSERT))
        await this.insert(
          tx,
          run,
          chunk.map((row) => ({ row, fields: fieldsOf(row) })),
          true,
        );
      await this.events.reserveIds(tx, lastId);
      return true;
    });
    if (isStored) run.report.counts.created += rows.length;
    return isStored;
  }

  /** Returns undefined for a row that is private, cancelled or invalid, and so makes no event. */
  private withFields({ row, index }: PlacedRow, { report }: ImportRun): NewRow | undefined {
    if (row.isPrivate) return undefined;
    if (row.status === 'cancelled' && !row.isOwn) return void report.leaveOutCancelled(row);
    const fields = fieldsOf(row);
    fields.timeZone = this.editor.zoneFor(fields);
    if (fields.tags && fields.tags.length > MAX_TAGS)
      fields.tags = withinTagLimit(fields.tags, (message) => report.warnOfRow(row, message));
    try {
      // Two rows that are valid by themselves can break a rule once they are merged.
      checkAcrossFields(fields);
      return { row, index, fields };
    } catch (error) {
      if (!(error instanceof InvalidFieldsException)) throw error;
      return void report.fail(row, error.problems.flat().join(' '));
    }
  }

  private async insert(
    tx: EntityManager,
    { importer, policy, cause }: ImportRun,
    rows: Omit<NewRow, 'index'>[],
    keepIds = false,
  ): Promise<number[]> {
    const ownerId = importer.personId;
    const events = await this.editor.insert(
      tx,
      rows.map(({ row, fields }) => ({ fields, ownerId, id: keepIds ? row.legacyId : undefined })),
      cause,
    );
    const stored = rows.map(({ row }, index) => ({ row, eventId: present(events[index]).id }));
    await this.origins.insert(
      tx,
      stored.flatMap(({ row, eventId }) => newOrigin(row, eventId, importer) ?? []),
    );
    await policy.memory?.record(tx, stored);
    return stored.map(({ eventId }) => eventId);
  }
}

function fieldsOf({ fields, status }: CheckedRow): EventFields {
  return withAllFields({ description: '', ...fields, status: status ?? 'scheduled' } as CreateEventDto);
}
