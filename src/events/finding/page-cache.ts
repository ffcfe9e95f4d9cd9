import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { present } from '../../common/collections';
import { bytesOfJson, keepListJson } from '../../common/json';
import type { Page } from '../../common/listing';
import { isInTransaction } from '../../database/transactions/app-data-source';
import { type EventDto, versionOf } from '../dto/event.dto';
import type { EventVersion } from '../events.repository';
import { EventCache } from './event-cache';

const CACHE_PAGES = 500;
const CACHE_BYTES = 12_000_000;

type FindVersions = () => Promise<Page<EventVersion>>;

interface KeptPage {
  events: EventDto[];
  /** Each event's id, followed by its version. Comparing these numbers is far quicker than looking each event up. */
  stamps: number[];
}

interface ReadOptions {
  /** Whether to put the events into the cache. */
  remember?: boolean;
  maxBytes?: number;
}

/** Caches the JSON of pages. The events' versions are still read for every request, so a page is never stale. */
@Injectable()
export class PageCache {
  private readonly waiting = new Map<string, { find: FindVersions; page: Promise<Page<EventDto>> }>();
  /** An unchanged page is returned as the same array, so its JSON and its ETag are computed only once. */
  private readonly kept = new LRUCache<string, KeptPage>({
    max: CACHE_PAGES,
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ events }, key) => bytesOfJson(events) + key.length,
  });

  constructor(
    private readonly cache: EventCache,
    private readonly dataSource: DataSource,
  ) {}

  /**
   * Requests with the same `key` that arrive in one turn of the event loop share a query. The last request's
   * `find` is used.
   */
  read(key: string, find: FindVersions, maxBytes?: number): Promise<Page<EventDto>> {
    // A transaction may see uncommitted data, which must not be shared with other requests.
    if (isInTransaction(this.dataSource)) return this.readUnkept(find, { maxBytes });
    const page =
      this.waiting.get(key)?.page ??
      nextTurn().then(() => {
        const last = this.waiting.get(key)?.find ?? find;
        this.waiting.delete(key);
        return this.load(key, last, maxBytes);
      });
    this.waiting.set(key, { find, page });
    return page;
  }

  /** Reads a page without caching it, for a list that no other client is likely to ask for. */
  async readUnkept(find: FindVersions, options: ReadOptions): Promise<Page<EventDto>> {
    return this.eventsOf(await find(), options);
  }

  private async eventsOf(
    { items, next }: Page<EventVersion>,
    { remember = true, maxBytes }: ReadOptions,
  ): Promise<Page<EventDto>> {
    if (maxBytes === undefined) return { items: await this.cache.findAll(items, { remember }), next };
    return { ...(await this.cache.findWithin(items, maxBytes, { remember })), next };
  }

  private async load(key: string, find: FindVersions, maxBytes?: number): Promise<Page<EventDto>> {
    const versions = await find();
    const kept = this.kept.get(key);
    if (kept && isUnchanged(kept, versions.items)) return { items: kept.events, next: versions.next };
    const page = await this.eventsOf(versions, { maxBytes });
    if (page.rest) return page;
    // The stamps come from the events, because an event may have changed since its version was read.
    const stamps = page.items.flatMap((event) => [event.id, present(versionOf(event))]);
    this.kept.set(key, { events: keepListJson(page.items), stamps });
    return page;
  }
}

function isUnchanged({ stamps }: KeptPage, versions: EventVersion[]): boolean {
  return (
    stamps.length === 2 * versions.length &&
    versions.every(({ id, version }, index) => id === stamps[2 * index] && version === stamps[2 * index + 1])
  );
}
