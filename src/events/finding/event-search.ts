import type { Position } from '../../common/listing';
import type { Dialect } from '../../database/dialect';
import { allOf, joinSql, limitTo, Sql, sql } from '../../database/sql';
import type { EventSort } from '../dto/events-query.dto';
import { DAY_MS } from '../time/event-date';
import type { EventStatus } from '../event.entity';
import type { Bound } from './range-bound';
import { SPAN_LIMITS_MS } from './lookup-columns';

/** A set of events, such as the events with a tag, in the two SQL forms that a query may need. */
export interface EventSet {
  /** Selects `event_id`, each once. */
  ids: Sql;
  /** A condition on `e.id`. */
  includes: Sql;
  /** Whether an index gives `ids` in order. */
  isOrdered: boolean;
}

export interface EventFilter {
  sort: EventSort;
  from?: Bound;
  to?: Bound;
  status?: EventStatus;
  sets: EventSet[];
  words: string[];
}

/** Where a query starts reading: the table in id order, the index of times, or a set of events. */
export type Route = 'table' | 'time' | EventSet;

export function taggedWith(tagId: number): EventSet {
  return {
    ids: sql`SELECT event_id FROM event_tags WHERE tag_id = ${tagId}`,
    // This avoids EXISTS, which a planner may turn into a join that starts from the wrong table.
    includes: sql`(SELECT 1 FROM event_tags t WHERE t.tag_id = ${tagId} AND t.event_id = e.id) IS NOT NULL`,
    isOrdered: true,
  };
}

export const CANCELLED: EventSet = {
  ids: sql`SELECT id AS event_id FROM events WHERE status = 'cancelled'`,
  // The filter already has a condition on the status. With "=" here, PostgreSQL would fetch and sort all
  // cancelled events.
  includes: sql`1 = 1`,
  isOrdered: true,
};

/** The SQL of one filter along one route. Every route gives the same events; they differ in cost. */
export class EventSearch {
  private readonly isByDate: boolean;
  private readonly isDescending: boolean;

  constructor(
    private readonly dialect: Dialect,
    private readonly filter: EventFilter,
    private readonly route: Route,
  ) {
    this.isByDate = filter.sort.endsWith('date');
    this.isDescending = filter.sort.startsWith('-');
  }

  /** Selects `id` and `version`, and for a sort by date `starts_at`. */
  page(after: Position | undefined, limit: number): Sql {
    const columns = this.isByDate ? sql`e.id, e.version, e.starts_at` : sql`e.id, e.version`;
    const top = (source: Sql, alias: string, id?: Sql): Sql =>
      sql`${source} ORDER BY ${this.order(alias, id)} ${limitTo(limit)}`;
    if (this.route !== 'time') {
      const id = this.route === 'table' || this.isByDate ? sql`e.id` : sql`s.event_id`;
      return top(sql`SELECT ${columns} ${this.source(this.isAfter(after, id))}`, 'e', id);
    }
    // Each class of duration reads its first rows from the index alone. The "+ 0" stops planners from using the
    // primary key instead.
    const id = this.isByDate ? sql`e.id` : sql`e.id + 0`;
    const best = this.spans(after, this.isAfter(after, id)).map(
      (source) => sql`SELECT * FROM (${top(sql`SELECT e.id, e.starts_at ${source}`, 'e', id)}) span`,
    );
    const keys = top(sql`SELECT * FROM (${joinSql(best, ' UNION ALL ')}) spans`, 'spans');
    return sql`SELECT ${columns} FROM (${keys}) k ${this.eventOf(sql`k.id`)} ORDER BY ${this.order('k')}`;
  }

  /** Selects the given columns of every matching event, in no particular order. */
  matches(columns = sql`e.id`): Sql {
    const sources = this.route === 'time' ? this.spans() : [this.source()];
    return joinSql(
      sources.map((source) => sql`SELECT ${columns} ${source}`),
      ' UNION ALL ',
    );
  }

  private source(isAfter?: Sql): Sql {
    const where = allOf([isAfter, ...this.conditions()]);
    if (typeof this.route === 'string') return sql`FROM events e WHERE ${where}`;
    return sql`FROM (${this.route.ids}) s ${this.eventOf(sql`s.event_id`)} AND ${where}`;
  }

  private eventOf(id: Sql): Sql {
    return this.dialect.lookUp(sql`events`, sql`e`, id);
  }

  private spans(after?: Position, isAfter?: Sql): Sql[] {
    const { from, to } = this.filter;
    const cursor = this.isByDate ? after?.[0] : undefined;
    // An event's local day differs from the same day in UTC by less than 24 hours, so the bounds are one day
    // wider.
    const earliestEnd = from ? (from.instant ?? (from.day - 1) * DAY_MS) : -Infinity;
    const latestStart = to ? (to.instant ?? (to.day + 2) * DAY_MS) : Infinity;
    return SPAN_LIMITS_MS.map((longest, span) => {
      const low = Math.max(earliestEnd - longest, (this.isDescending ? undefined : cursor) ?? -Infinity);
      const high = Math.min(latestStart, (this.isDescending ? cursor : undefined) ?? Infinity);
      const where = allOf([
        new Sql(`e.span = ${span}`),
        Number.isFinite(low) && sql`e.starts_at >= ${low}`,
        Number.isFinite(high) && sql`e.starts_at <= ${high}`,
        isAfter,
        ...this.conditions(),
      ]);
      return sql`FROM events e ${this.dialect.useIndex('events_by_time')} WHERE ${where}`;
    });
  }

  /**
   * The "+ 0" hides this bound on `starts_at` from the index. Given two bounds, SQLite may scan by the looser
   * one.
   */
  private conditions(): (Sql | undefined)[] {
    const { from, to, status, sets, words } = this.filter;
    return [
      from && endsAfter(from),
      to &&
        (to.instant === undefined ? sql`e.first_day <= ${to.day}` : sql`e.starts_at + 0 <= ${to.instant}`),
      // With "=" instead of "<>", a planner would choose the index of statuses.
      status && sql`e.status <> ${status === 'scheduled' ? 'cancelled' : 'scheduled'}`,
      ...sets.filter((set) => set !== this.route).map((set) => set.includes),
      ...words.map((word) => this.dialect.contains(sql`e.search_text`, word)),
    ];
  }

  private isAfter(position: Position | undefined, id: Sql): Sql | undefined {
    if (!position) return undefined;
    const beyond = new Sql(this.isDescending ? '<' : '>');
    const byId = sql`${id} ${beyond} ${position.at(-1)}`;
    if (!this.isByDate) return byId;
    // On the route by time, the index bounds already exclude the events before the cursor's instant.
    if (this.route === 'time') return sql`(e.starts_at <> ${position[0]} OR ${byId})`;
    return sql`(e.starts_at ${beyond} ${position[0]} OR (e.starts_at = ${position[0]} AND ${byId}))`;
  }

  private order(alias: string, id = new Sql(`${alias}.id`)): Sql {
    const direction = new Sql(this.isDescending ? 'DESC' : 'ASC');
    return this.isByDate
      ? sql`${new Sql(alias)}.starts_at ${direction}, ${id} ${direction}`
      : sql`${id} ${direction}`;
  }
}

function endsAfter({ day, instant, isNow }: Bound): Sql {
  if (instant === undefined) return sql`e.last_day >= ${day}`;
  return isNow ? sql`(e.ends_at >= ${instant} OR e.day_ends_at >= ${instant})` : sql`e.ends_at >= ${instant}`;
}
