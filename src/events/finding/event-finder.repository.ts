import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { present } from '../../common/collections';
import { Semaphore } from '../../common/semaphore';
import { type Listing, toPage } from '../../common/listing';
import { dialectOf, kindOf } from '../../database/dialect';
import { DatabaseUnavailableError } from '../../database/errors';
import { countRows, limitTo, query, type Sql, sql } from '../../database/sql';
import { CountsUpcoming } from '../../tags/tag-hooks';
import type { EventVersion } from '../events.repository';
import { type EventFilter, EventSearch, type Route } from './event-search';
import { parseBound } from './range-bound';

/**
 * For a set or a range up to these sizes, fetching and sorting all its events is cheaper than walking an
 * ordered index.
 */
const SMALL_SET = 2000;
const SMALL_RANGE = 50_000;
const SHORT_RANGE_DAYS = 31;
const CONNECTIONS_PER_SCAN = 10;
const MAX_WAITING_SCANS = 200;
const LONG_PAGE = 100;

type PageRow = EventVersion & { starts_at?: number };

/**
 * Finds the ids of a list's events. It chooses the index itself, because query planners misjudge rare tags and
 * overlapping ranges.
 */
@Injectable()
export class EventFinderRepository {
  /** A scan may visit every event. Only a few run at once, so that other requests still get a connection. */
  private readonly scans: Semaphore;
  /** Long pages take turns too, because the database walks through each event's text to reach its version. */
  private readonly longPages: Semaphore;

  constructor(private readonly db: EntityManager) {
    const size = Math.ceil((db.connection.options.poolSize ?? 1) / CONNECTIONS_PER_SCAN);
    this.longPages = new Semaphore({ size });
    this.scans = new Semaphore({
      size,
      maxWaiting: MAX_WAITING_SCANS,
      refusal: () => new DatabaseUnavailableError('too many searches are waiting'),
    });
  }

  async find(filter: EventFilter): Promise<Listing<EventVersion>> {
    const search = new EventSearch(dialectOf(this.db), filter, await this.chooseRoute(filter));
    return {
      count: () => this.scans.run(() => countRows(this.db, sql`(${search.matches()}) matches`)),
      // Every write gives an event a random version, so these sums change exactly when the list does.
      fingerprint: async () => {
        const matches = search.matches(sql`e.id, e.version`);
        const sums = sql`SELECT COUNT(*) AS total, SUM(id) AS ids, SUM(version) AS versions FROM (${matches}) matches`;
        return JSON.stringify(await this.scans.run(() => query(this.db, sums)));
      },
      page: async (after, limit) => {
        const read = (): Promise<PageRow[]> => this.readPage(search.page(after, limit + 1), filter);
        const queue = filter.words.length > 0 ? this.scans : limit > LONG_PAGE ? this.longPages : undefined;
        const rows = await (queue?.run(read) ?? read());
        return toPage(rows, limit, ({ id, starts_at }) => (starts_at === undefined ? [id] : [starts_at, id]));
      },
    };
  }

  /** Counts each tag's scheduled events that are not over. Tags with no such event are left out. */
  @CountsUpcoming()
  async countUpcomingByTag(): Promise<Map<number, number>> {
    const filter: EventFilter = {
      sort: 'id',
      from: parseBound('now'),
      status: 'scheduled',
      sets: [],
      words: [],
    };
    const upcoming = new EventSearch(dialectOf(this.db), filter, 'time').matches();
    // A subquery for each event stops the planner from starting at `event_tags`, which is mostly about past
    // events.
    const tagIds = sql`SELECT ${dialectOf(this.db).joinLines(sql`CAST(et.tag_id AS CHAR(10))`)} FROM event_tags et WHERE et.event_id = u.id`;
    const rows = await this.scans.run(() =>
      query<{ ids: string | null; total: number }>(
        this.db,
        sql`SELECT ids, COUNT(*) AS total FROM (SELECT (${tagIds}) AS ids FROM (${upcoming}) u) t GROUP BY ids`,
      ),
    );
    const counts = new Map<number, number>();
    for (const { ids, total } of rows)
      for (const id of ids?.split('\n').map(Number) ?? []) counts.set(id, (counts.get(id) ?? 0) + total);
    return counts;
  }

  /**
   * SQLite's driver spends more time building row objects than running the query, so on SQLite the page comes
   * as one JSON value.
   */
  private async readPage(page: Sql, { sort }: EventFilter): Promise<PageRow[]> {
    if (kindOf(this.db) !== 'sqlite' || sort.endsWith('date')) return query(this.db, page);
    const [row] = await query<{ pairs: string }>(
      this.db,
      sql`SELECT json_group_array(json_array(id, version)) AS pairs FROM (${page})`,
    );
    const direction = sort === 'id' ? 1 : -1;
    return (JSON.parse(present(row).pairs) as [number, number][])
      .map(([id, version]) => ({ id, version }))
      .sort((one, other) => direction * (one.id - other.id));
  }

  private async chooseRoute(filter: EventFilter): Promise<Route> {
    const { sort, sets, from, to } = filter;
    const isByDate = sort.endsWith('date');
    const ordered = sets.find((set) => set.isOrdered);
    if (!isByDate && !from && !to && sets.length === 1 && ordered) return ordered;
    for (const set of sets) if (await this.hasFewer(set.ids, SMALL_SET)) return set;
    if (isByDate || (from && to && to.day - from.day <= SHORT_RANGE_DAYS)) return 'time';
    if (from ?? to) {
      const range = new EventSearch(
        dialectOf(this.db),
        { ...filter, status: undefined, sets: [], words: [] },
        'time',
      );
      if (await this.hasFewer(range.matches(), SMALL_RANGE)) return 'time';
    }
    return ordered ?? 'table';
  }

  private async hasFewer(rows: Sql, size: number): Promise<boolean> {
    return (await countRows(this.db, sql`(${rows} ${limitTo(size)}) sample`)) < size;
  }
}
