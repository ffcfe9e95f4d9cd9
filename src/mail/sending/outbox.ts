import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type FindOptionsWhere, In, IsNull, LessThanOrEqual, MoreThan, Repository } from 'typeorm';
import { OnErase, OnExport } from '../../auth/person-hooks';
import { watchDeliveries } from '../../changes/following/delivery-gauges';
import { chunks } from '../../common/collections';
import { Gauges } from '../../common/gauges';
import { dialectOf } from '../../database/dialect';
import { allOf, query, sql } from '../../database/sql';
import { retryLostRace } from '../../database/transactions/retry';
import { DAY_MS } from '../../events/time/event-date';
import { isOver, startOf } from '../../events/time/event-times';
import { HOUR_MS } from '../limits/clock';
import type { Content } from '../notices/notice';
import { DroppedMail, type DropReason } from './dropped-mail';
import { OutgoingMail, Priority } from './outgoing-mail.entity';

const ROWS_PER_STATEMENT = 500;

export const WAITING = { doneAt: IsNull() };

/**
 * No row is postponed for longer than this. A row that must wait longer is postponed again. So a `dueAt` that is
 * further ahead comes from a wrong clock.
 */
export const LONGEST_POSTPONEMENT_MS = HOUR_MS;

interface Addressed {
  personIds: number[];
  content: Content;
}

interface Wanted {
  priorities: Priority[];
  exceptPeople: number[];
  exceptBatches: string[];
  isUntriedOnly: boolean;
}

type Columns = Partial<Omit<OutgoingMail, 'id'>>;

/** The queue of unsent mail, which is a table in the database. */
@Injectable()
export class Outbox {
  constructor(
    @InjectRepository(OutgoingMail) private readonly mails: Repository<OutgoingMail>,
    private readonly dropped: DroppedMail,
    gauges: Gauges,
  ) {
    watchDeliveries(
      gauges,
      'mail',
      () => mails.countBy(WAITING),
      () => mails.countBy({ ...WAITING, failures: MoreThan(0) }),
    );
  }

  transaction(work: () => Promise<void>): Promise<void> {
    return this.mails.manager.transaction(work);
  }

  /** Skips people who have a row for this cause already, and people who have been erased. */
  async add(cause: string, addressed: Addressed[], batch: string | null = null): Promise<void> {
    if (addressed.every(({ personIds }) => personIds.length === 0)) return;
    await retryLostRace(async () => {
      const rows = await this.mails.find({ select: { personId: true }, where: { cause } });
      const known = new Set(rows.map(({ personId }) => personId));
      const missing = addressed
        .map(({ personIds, content }) => ({ content, personIds: personIds.filter((id) => !known.has(id)) }))
        .filter(({ personIds }) => personIds.length > 0);
      if (missing.length === 0) return;
      await this.transaction(async () => {
        for (const part of missing) await this.insert(cause, part, batch);
      });
    });
  }

  hasDue(): Promise<boolean> {
    return this.mails.existsBy({ ...WAITING, dueAt: LessThanOrEqual(Date.now()) });
  }

  async nextDue({
    priorities,
    exceptPeople,
    exceptBatches,
    isUntriedOnly,
  }: Wanted): Promise<OutgoingMail | undefined> {
    const db = this.mails.manager;
    const dialect = dialectOf(db);
    for (const priority of priorities) {
      const where = allOf([
        sql`o.done_at IS NULL AND o.priority = ${priority} AND o.due_at <= ${Date.now()}`,
        exceptPeople.length > 0 && sql`NOT (${dialect.isIn(sql`o.person_id`, exceptPeople)})`,
        exceptBatches.length > 0 &&
          sql`(o.batch IS NULL OR NOT (${dialect.isIn(sql`o.batch`, exceptBatches)}))`,
        isUntriedOnly && sql`o.failures = 0`,
      ]);
      const [row] = await query<{ id: number }>(
        db,
        sql`SELECT o.id FROM outbox o ${dialect.useIndex('outbox_in_order')} WHERE ${where} ORDER BY o.due_at, o.id LIMIT 1`,
      );
      if (row) return (await this.mails.findOneBy({ id: row.id })) ?? undefined;
    }
    return undefined;
  }

  /** Oldest first. */
  async waitingFor(personId: number): Promise<OutgoingMail[]> {
    // Filtering by `doneAt` in SQL could make the database choose the other index, and read everyone's unsent mail.
    const rows = await this.mails.find({ where: { personId }, order: { id: 'ASC' } });
    return rows.filter(({ doneAt }) => doneAt === null);
  }

  /** Updates the given rows that are still unsent, and returns how many it updated. */
  async update(rows: Pick<OutgoingMail, 'id'>[], columns: Columns): Promise<number> {
    let count = 0;
    for (const chunk of chunks(rows, ROWS_PER_STATEMENT)) {
      const where = { id: In(chunk.map(({ id }) => id)), ...WAITING };
      count += (await this.mails.update(where, columns)).affected ?? 0;
    }
    return count;
  }

  async postpone(rows: OutgoingMail[], until: number, columns: Columns = {}): Promise<void> {
    await this.update(rows, { ...columns, dueAt: Math.min(until, Date.now() + LONGEST_POSTPONEMENT_MS) });
  }

  finish(rows: Pick<OutgoingMail, 'id'>[], outcome: OutgoingMail['outcome']): Promise<number> {
    return this.update(rows, { outcome, doneAt: Date.now(), claimedUntil: null });
  }

  /** Drops one mail. `rows` are all the rows of that mail. */
  async drop(rows: OutgoingMail[], reason: DropReason, fields?: object): Promise<void> {
    if ((await this.finish(rows, 'dropped')) > 0)
      this.dropped.count(reason, { personId: rows[0]?.personId, ...fields });
  }

  async dropWaiting(where: FindOptionsWhere<OutgoingMail>, reason: DropReason): Promise<void> {
    const rows = await this.mails.find({ select: { id: true }, where: { ...where, ...WAITING } });
    const count = await this.finish(rows, 'dropped');
    if (count > 0) this.dropped.count(reason, {}, count);
  }

  @OnErase()
  async forget(personId: number): Promise<void> {
    await this.dropWaiting({ personId }, 'erased');
    await this.mails.delete({ personId });
  }

  @OnExport('outbox')
  async historyOf(personId: number): Promise<object[]> {
    const rows = await this.mails.find({ where: { personId }, order: { id: 'ASC' } });
    return rows.map(({ notice, eventId, queuedAt, outcome }) => ({
      ...(notice.kind === 'custom' ? notice : { kind: notice.kind }),
      eventId: eventId || null,
      queuedAt: new Date(queuedAt).toISOString(),
      outcome: outcome ?? 'waiting',
    }));
  }

  /** One statement serves any number of people, so that thousands of mails hold up no other write. */
  private async insert(
    cause: string,
    { personIds, content }: Addressed,
    batch: string | null,
  ): Promise<void> {
    const db = this.mails.manager;
    const dialect = dialectOf(db);
    const now = Date.now();
    const eventId = 'event' in content ? content.event.id : 0;
    const startsAt = startOfEventIn(content);
    const urgency = startsAt !== null && startsAt <= now + DAY_MS ? Priority.Urgent : Priority.Ordinary;
    const priority = content.kind === 'bulk' ? Priority.Bulk : urgency;
    // A suspended person's row outlasts their erasure, but without an address.
    const isNotErased = sql`(standing <> 'suspended' OR email IS NOT NULL)`;
    await query(
      db,
      sql`INSERT INTO outbox (person_id, event_id, cause, batch, notice, queued_at, due_at, priority, starts_at)
        SELECT id, ${eventId}, ${cause}, ${batch}, ${JSON.stringify(content)}, ${now}, ${now}, ${priority}, ${startsAt}
        FROM people WHERE ${dialect.isIn(sql`id`, personIds)} AND ${isNotErased} ORDER BY id ${dialect.forShare}`,
    );
  }
}

/**
 * For a moved event, the earlier of its two starts counts. It is urgent news that tonight's event has moved to next
 * month.
 */
function startOfEventIn(content: Content): number | null {
  if (!('event' in content)) return null;
  const coming = [content.event, content.before ?? content.event].filter((event) => !isOver(event));
  return coming.length > 0 ? Math.min(...coming.map(startOf)) : null;
}
