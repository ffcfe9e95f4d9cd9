import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { chunks, present } from '../../common/collections';
import { takeTurn } from '../../database/catalog';
import { MAX_ID } from '../../database/dialect';
import { withAllFields } from '../../events/dto/create-event.dto';
import { checkAcrossFields, type EventChanges } from '../../events/editing/event-changes';
import { EventEditor } from '../../events/editing/event-editor';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import type { CheckedRow } from '../matching/checked-row';
import { EventMatcher, type Importer } from '../matching/event-matcher';
import { OriginsRepository } from '../matching/origins.repository';
import { changesFrom } from '../matching/row-changes';

/** Small enough that other writers never wait long for one. */
export const CHUNK_SIZE = 500;

export type Outcome =
  | { kind: 'created' | 'unchanged' }
  | { kind: 'updated'; event: StoredEvent; changes: EventChanges }
  | { kind: 'failed'; message: string };

/** Stores rows. Each call is one transaction that matches them anew, so a rerun cannot duplicate. */
@Injectable()
export class ImportStore {
  constructor(
    private readonly matcher: EventMatcher,
    private readonly editor: EventEditor,
    private readonly events: EventsRepository,
    private readonly origins: OriginsRepository,
    private readonly people: PeopleService,
    private readonly dataSource: DataSource,
  ) {}

  async preview(rows: CheckedRow[], importer: Importer, tx?: EntityManager): Promise<Outcome[]> {
    const matches = await this.matcher.match(rows, importer, tx);
    return rows.map((row, index) => outcomeOf(row, matches[index]));
  }

  store(rows: CheckedRow[], importer: Importer): Promise<Outcome[]> {
    return this.dataSource.transaction(async (tx) => {
      await takeTurn(tx);
      await this.people.hold(tx, importer.ownerId === null ? [] : [importer.ownerId]);
      const outcomes = await this.preview(rows, importer, tx);
      for (const [index, outcome] of outcomes.entries()) {
        if (outcome.kind === 'updated')
          outcomes[index] = await this.update(tx, present(rows[index]), outcome.event.id);
      }
      await this.create(
        tx,
        rows.filter((_row, index) => outcomes[index]?.kind === 'created'),
        importer,
        false,
      );
      return outcomes;
    });
  }

  /**
   * Stores the ASP.NET service's rows with their ids, if no event has ever had one. It is all or nothing,
   * because after a part the ids would no longer be free.
   */
  storeWithIds(rows: CheckedRow[], lastId: number, importer: Importer): Promise<boolean> {
    return this.dataSource.transaction(async (tx) => {
      await takeTurn(tx);
      if (!(await this.canKeepIds(rows, tx))) return false;
      for (const chunk of chunks(rows, CHUNK_SIZE)) await this.create(tx, chunk, importer, true);
      await this.events.reserveIds(tx, lastId);
      return true;
    });
  }

  async canKeepIds(rows: CheckedRow[], tx?: EntityManager): Promise<boolean> {
    const ids = new Set(rows.map(({ legacyId = 0 }) => legacyId).filter((id) => id >= 1 && id <= MAX_ID));
    return ids.size === rows.length && (await this.events.lastId(tx)) === 0;
  }

  private async update(tx: EntityManager, row: CheckedRow, id: number): Promise<Outcome> {
    const outcome = outcomeOf(row, (await this.events.lock(tx, [id]))[0]);
    if (outcome.kind === 'updated') await this.editor.apply(tx, outcome.event, outcome.changes);
    return outcome;
  }

  private async create(
    tx: EntityManager,
    rows: CheckedRow[],
    { ownerId }: Importer,
    keepIds: boolean,
  ): Promise<void> {
    const newEvents = rows.map((row) => ({
      fields: fieldsOf(row),
      ownerId,
      id: keepIds ? row.legacyId : undefined,
    }));
    const events = await this.editor.insert(tx, newEvents);
    const origins = rows.flatMap(({ uid, occurrence }, index) =>
      uid ? { eventId: present(events[index]).id, uid, occurrence } : [],
    );
    await this.origins.insert(tx, origins);
  }
}

function fieldsOf({ fields }: CheckedRow): ReturnType<typeof withAllFields> {
  return withAllFields({ description: '', ...fields });
}

/** A row that passed alone can still break a rule together with its twin, or with what is stored. */
function outcomeOf(row: CheckedRow, event: StoredEvent | undefined): Outcome {
  try {
    if (!event) {
      checkAcrossFields(fieldsOf(row));
      return { kind: 'created' };
    }
    const changes = changesFrom(row, event);
    return Object.keys(changes).length > 0 ? { kind: 'updated', event, changes } : { kind: 'unchanged' };
  } catch (error) {
    if (!(error instanceof InvalidFieldsException)) throw error;
    const problem = error.problems.flat().join(' ');
    return {
      kind: 'failed',
      message: event ? `${problem}, counting what event ${event.id} has already` : problem,
    };
  }
}
