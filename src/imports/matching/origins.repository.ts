import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { dialectOf } from '../../database/dialect';
import { insertEntities, selectEntities } from '../../database/rows';
import { identifier, query, type Sql, sql } from '../../database/sql';
import { startOf } from './event-start';
import { ImportOrigin } from './import-origin.entity';
import type { KnownEvent } from './known-event';

type EventRow = Omit<KnownEvent, 'start' | 'origin'> & { timeZone: string | null };

/** The ways to look for stored events, each by an index. */
const LOOKUPS = {
  uid: [sql`event_id AS id FROM import_origins`, sql`uid_digest`],
  titleAndDay: [sql`event_id AS id FROM import_origins`, sql`likeness`],
  ownUid: [sql`id FROM events`, sql`uid`],
  likeness: [sql`id FROM events`, sql`likeness`],
} satisfies Record<string, [Sql, Sql]>;

export type Lookup = keyof typeof LOOKUPS;

/** In SQL, since an import may look for 200,000 events. */
@Injectable()
export class OriginsRepository {
  constructor(@InjectRepository(ImportOrigin) private readonly origins: Repository<ImportOrigin>) {}

  async findIds(lookup: Lookup, values: (string | number)[]): Promise<number[]> {
    const [db, [from, column]] = [this.origins.manager, LOOKUPS[lookup]];
    const rows = await query<{ id: number }>(
      db,
      sql`SELECT ${from} WHERE ${dialectOf(db).isIn(column, values)}`,
    );
    return rows.map(({ id }) => id);
  }

  async idsAfter(tx: EntityManager, id: number, limit: number): Promise<number[]> {
    const rows = await query<{ id: number }>(
      tx,
      sql`SELECT id FROM events WHERE id > ${id} ORDER BY id LIMIT ${limit}`,
    );
    return rows.map((row) => row.id);
  }

  async highestId(db = this.origins.manager): Promise<number> {
    const [row] = await query<{ id: number | null }>(db, sql`SELECT MAX(id) AS id FROM events`);
    return row?.id ?? 0;
  }

  async findKnown(ids: number[], db = this.origins.manager): Promise<KnownEvent[]> {
    if (ids.length === 0) return [];
    const [aliases, isWanted] = [
      sql`owner_id AS ${identifier(db, 'ownerId')}, end_date AS ${identifier(db, 'endDate')}, time_zone AS ${identifier(db, 'timeZone')}`,
      dialectOf(db).isIn(sql`id`, ids),
    ];
    const events = await query<EventRow>(
      db,
      sql`SELECT id, uid, title, location, date, ${aliases} FROM events WHERE ${isWanted}`,
    );
    const origins = await this.findByEvents(ids, db);
    return events.map((event) =>
      Object.assign(event, { start: startOf(event.date, event.timeZone), origin: origins.get(event.id) }),
    );
  }

  async findByEvents(ids: number[], db = this.origins.manager): Promise<Map<number, ImportOrigin>> {
    if (ids.length === 0) return new Map();
    const rest = sql`FROM import_origins o WHERE ${dialectOf(db).isIn(sql`o.event_id`, ids)}`;
    return new Map(
      (await selectEntities(db, ImportOrigin, 'o', rest)).map((origin) => [origin.eventId, origin]),
    );
  }

  insert(tx: EntityManager, origins: ImportOrigin[]): Promise<void> {
    return insertEntities(tx, ImportOrigin, origins);
  }

  async replace(tx: EntityManager, origins: ImportOrigin[]): Promise<void> {
    if (origins.length === 0) return;
    await tx.delete(
      ImportOrigin,
      origins.map(({ eventId }) => eventId),
    );
    await this.insert(tx, origins);
  }

  /** Lets the events of a calendar fit any other. */
  async release(tx: EntityManager, calendar: string): Promise<void> {
    await tx.update(ImportOrigin, { calendar }, { calendar: null });
  }
}
