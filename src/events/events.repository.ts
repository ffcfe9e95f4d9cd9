import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { chunks, present } from '../common/collections';
import { dialectOf } from '../database/dialect';
import { insertEntities, insertGivingIds, selectEntities } from '../database/rows';
import { lastIdOf, reserveIds } from '../database/sequences';
import { query, type Sql, sql } from '../database/sql';
import { textBytesOf } from '../database/text-bytes';
import { compareTagNames } from '../tags/tag-name';
import { EventTag } from './tagging/event-tag.entity';
import { CodingEvent, type StoredEvent } from './event.entity';

export type EventVersion = Pick<CodingEvent, 'id' | 'version'>;

/** The total size of some events in bytes, and the size of the largest. */
export interface Size {
  total: number;
  largest: number;
}

/**
 * Keeps each statement quick, because a database server that does not answer for a long time counts as
 * unavailable.
 */
const IDS_PER_UPDATE = 5000;

/** Versions stay well below the column's maximum, so that a manual SQL edit can still add 1. */
export const newVersion = (): number => randomInt(2 ** 30);

/**
 * Hand-written SQL, for queries where TypeORM's query builder is too slow or does not work on all three
 * databases.
 */
@Injectable()
export class EventsRepository {
  constructor(private readonly manager: EntityManager) {}

  versionsOf(ids: readonly number[]): Promise<EventVersion[]> {
    return query(
      this.manager,
      sql`SELECT id, version FROM events WHERE ${dialectOf(this.manager).isIn(sql`id`, ids)}`,
    );
  }

  /** Measures the events' free text without reading it. */
  async sizeOfText(ids: number[]): Promise<Size> {
    const bytes = present(textBytesOf(this.manager.connection.getMetadata(CodingEvent), 'e'));
    const [size] = await query<Size>(
      this.manager,
      sql`SELECT SUM(${bytes}) AS total, MAX(${bytes}) AS largest FROM events e WHERE ${dialectOf(this.manager).isIn(sql`e.id`, ids)}`,
    );
    return { total: Number(size?.total), largest: Number(size?.largest) };
  }

  findByIds(ids: number[], db = this.manager): Promise<StoredEvent[]> {
    return this.findBy(db, sql`e.id`, ids);
  }

  async idsOwnedBy(db: EntityManager, ownerId: number): Promise<number[]> {
    const rows = await db.find(CodingEvent, {
      select: { id: true },
      where: { ownerId },
      order: { id: 'ASC' },
    });
    return rows.map(({ id }) => id);
  }

  /**
   * Locks first, and reads in a second statement. A statement that waited for a lock would return the tags
   * from before the wait.
   */
  async lock(tx: EntityManager, ids: number[]): Promise<StoredEvent[]> {
    const dialect = dialectOf(tx);
    if (dialect.forUpdate.text && ids.length > 0) {
      await query(
        tx,
        sql`SELECT id FROM events WHERE ${dialect.isIn(sql`id`, ids)} ORDER BY id ${dialect.forUpdate}`,
      );
    }
    return this.findByIds(ids, tx);
  }

  /** Returns the ids, in the order of the events. */
  async insert(tx: EntityManager, events: (Partial<CodingEvent> & { uid: string })[]): Promise<number[]> {
    const given = await insertGivingIds(tx, CodingEvent, events);
    if (given) return given;
    const uids = events.map(({ uid }) => uid);
    const rows = await query<{ id: number; uid: string }>(
      tx,
      sql`SELECT id, uid FROM events WHERE ${dialectOf(tx).isIn(sql`uid`, uids)}`,
    );
    const ids = new Map(rows.map(({ uid, id }) => [uid, id]));
    return uids.map((uid) => present(ids.get(uid)));
  }

  addTags(tx: EntityManager, links: EventTag[]): Promise<void> {
    return insertEntities(tx, EventTag, links);
  }

  /** Marks every event that has the tag as edited, and returns the ids of those events. */
  async touchTagged(tx: EntityManager, tagId: number, now: string): Promise<number[]> {
    const links = await query<{ event_id: number }>(
      tx,
      sql`SELECT event_id FROM event_tags WHERE tag_id = ${tagId} ORDER BY event_id`,
    );
    for (const chunk of chunks(links, IDS_PER_UPDATE)) {
      const isTagged = dialectOf(tx).isIn(
        sql`id`,
        chunk.map((link) => link.event_id),
      );
      await query(
        tx,
        sql`UPDATE events SET version = ${newVersion()}, edits = edits + 1, updated_at = ${now} WHERE ${isTagged}`,
      );
    }
    return links.map((link) => link.event_id);
  }

  lastId(db = this.manager): Promise<number> {
    return lastIdOf(db, 'events');
  }

  reserveIds(tx: EntityManager, lastId: number): Promise<void> {
    return reserveIds(tx, 'events', lastId);
  }

  /**
   * Reads events and their tags in one statement, so that the two are consistent. Tag names cannot contain
   * line breaks.
   */
  private async findBy(db: EntityManager, column: Sql, values: (number | string)[]): Promise<StoredEvent[]> {
    if (values.length === 0) return [];
    const dialect = dialectOf(db);
    const tagNames = sql`SELECT ${dialect.joinLines(sql`t.name`)} FROM event_tags et JOIN tags t ON t.id = et.tag_id WHERE et.event_id = e.id`;
    const rest = sql`, (${tagNames}) AS tags FROM events e WHERE ${dialect.isIn(column, values)} ORDER BY e.id`;
    const rows = await selectEntities<CodingEvent, { tags: string | null }>(db, CodingEvent, 'e', rest);
    return rows.map((row) =>
      Object.assign(row as CodingEvent, { tags: row.tags?.split('\n').sort(compareTagNames) ?? [] }),
    );
  }
}
