import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { jsonOf, keepListJson } from '../../common/json';
import type { Page } from '../../common/listing';
import { isInTransaction } from '../../database/transactions/app-data-source';
import type { EventDto } from '../dto/event.dto';
import type { EventVersion } from '../events.repository';
import { EventCache } from './event-cache';

const KEPT_PAGES = 100;
const KEPT_CHARACTERS = 2_000_000;

type FindVersions = () => Promise<Page<EventVersion>>;

/** The first page of a list is what most clients ask for. Its versions are still read anew, so none is stale. */
@Injectable()
export class FirstPages {
  private readonly waiting = new Map<string, { find: FindVersions; page: Promise<Page<EventDto>> }>();
  /** While a page has the same events it stays the same array, which keeps its JSON. */
  private readonly kept = new LRUCache<string, EventDto[]>({
    max: KEPT_PAGES,
    maxSize: KEPT_CHARACTERS,
    sizeCalculation: (events, key) => events.reduce((size, event) => size + jsonOf(event).length, key.length),
  });

  constructor(
    private readonly cache: EventCache,
    private readonly dataSource: DataSource,
  ) {}

  /** The requests for one `key` that arrive in a turn of the event loop share the query of the last. */
  read(key: string, find: FindVersions): Promise<Page<EventDto>> {
    if (isInTransaction(this.dataSource)) return this.load(key, find);
    const page =
      this.waiting.get(key)?.page ??
      nextTurn().then(() => {
        const last = this.waiting.get(key)?.find ?? find;
        this.waiting.delete(key);
        return this.load(key, last);
      });
    this.waiting.set(key, { find, page });
    return page;
  }

  private async load(key: string, find: FindVersions): Promise<Page<EventDto>> {
    const { items, next } = await find();
    const events = await this.cache.findAll(items, { remember: true });
    const kept = this.kept.get(key);
    if (kept?.length === events.length && kept.every((event, index) => event === events[index]))
      return { items: kept, next };
    this.kept.set(key, keepListJson(events));
    return { items: events, next };
  }
}
