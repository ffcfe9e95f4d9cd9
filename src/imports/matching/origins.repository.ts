import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, Repository } from 'typeorm';
import { dialectOf } from '../../database/dialect';
import { insertEntities, selectEntities } from '../../database/rows';
import { limitTo, query, type Sql, sql } from '../../database/sql';
import { startOf } from './event-start';
import { ImportOrigin } from './import-origin.entity';
import type { KnownEvent } from './known-event';

interface KnownRow extends Pick<KnownEvent, 'id' | 'uid' | 'title' | 'location' | 'date'> {
  owner_id: number | null;
  end_date: string | null;
  time_zone: string | null;
  uid_digest: string | null;
  occurrence: string;
  calendar: string | null;
  likeness: number | null;
  importer_id: number | null;
  importer_role: ImportOrigin['importerRole'];
}

const REPEATING = ['title', 'location', 'calendar', 'importer_role'] as const;

/** The ways to look for stored events, each by an index. */
const LOOKUPS = {
  uid: [sql`event_id AS id FROM import_origins`, sql`uid_digest`],
  titleAndDay: [sql`event_id AS id FROM import_origins`, sql`likeness`],
  ownUid: [sql`id FROM events`, sql`uid`],
  likeness: [sql`id FROM events`, sql`likeness`],
} satisfies Record<string, [Sql, Sql]>;

export type Lookup = keyof typeof LOOKUPS;

/** Uses plain SQL, because building entities is too slow for the 200,000 events that an import may look for. */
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

  /** One page of the events of some calendars. No index helps, so this walks all origins, and is done only once. */
  pageOfCalendars(
    calendars: string[],
    afterId: number,
    limit: number,
  ): Promise<{ id: number; title: string; url: string | null }[]> {
    const db = this.origins.manager;
    return query(
      db,
      sql`SELECT e.id, e.title, e.url FROM import_origins o JOIN events e ON e.id = o.event_id
        WHERE o.event_id > ${afterId}
        AND (o.calendar IS NULL OR ${dialectOf(db).isIn(sql`o.calendar`, calendars)})
        ORDER BY o.event_id ${limitTo(limit)}`,
    );
  }

  async idsAfter(tx: EntityManager, id: number, limit: number): Promise<number[]> {
    const rows = await query<{ id: number }>(
      tx,
      sql`SELECT id FROM events WHERE id > ${id} ORDER BY id ${limitTo(limit)}`,
    );
    return rows.map((row) => row.id);
  }

  async highestId(db = this.origins.manager): Promise<number> {
    const [row] = await query<{ id: number | null }>(db, sql`SELECT MAX(id) AS id FROM events`);
    return row?.id ?? 0;
  }

  async findKnown(ids: number[], db = this.origins.manager): Promise<KnownEvent[]> {
    if (ids.length === 0) return [];
    const rows = await query<KnownRow>(
      db,
      sql`SELECT e.id, e.uid, e.owner_id, e.title, e.location, e.date, e.end_date, e.time_zone,
        o.uid_digest, o.occurrence, o.calendar, o.likeness, o.importer_id, o.importer_role
        FROM events e LEFT JOIN import_origins o ON o.event_id = e.id WHERE ${dialectOf(db).isIn(sql`e.id`, ids)}`,
    );
    // Most texts equal those of the previous row. Sharing them saves memory.
    for (const [index, row] of rows.entries()) {
      const last = rows[index - 1];
      for (const name of REPEATING)
        if (last?.[name] === row[name]) Object.assign(row, { [name]: last[name] });
    }
    return rows.map(toKnownEvent);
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

  /** Lets others adopt the events of a source. */
  async release(tx: EntityManager, calendar: string): Promise<void> {
    await tx.update(ImportOrigin, { calendar }, { calendar: `former ${calendar}` });
  }
}

function toKnownEvent(row: KnownRow): KnownEvent {
  const { id, uid, title, location, date, uid_digest: uidDigest, occurrence, calendar, likeness } = row;
  const origin =
    uidDigest === null
      ? undefined
      : {
          uidDigest,
          occurrence,
          calendar,
          likeness,
          importerId: row.importer_id,
          importerRole: row.importer_role,
        };
  return {
    id,
    uid,
    title,
    location,
    date,
    endDate: row.end_date,
    ownerId: row.owner_id,
    start: startOf(date, row.time_zone),
    origin,
  };
}
