import { Injectable } from '@nestjs/common';
import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { present } from '../../common/collections';
import { jsonOf } from '../../common/json';
import { isInTransaction } from '../../database/transactions/app-data-source';
import type { EventDto } from '../dto/event.dto';
import { EventsRepository, type EventVersion } from '../events.repository';
import { EventPresenter } from '../extensions/event-presenter';

const CACHE_CHARACTERS = 12_000_000;
const CACHE_ENTRIES = 30_000;

/** Every read first asks the database for the row's version, so nothing is stale, whichever process wrote last. */
@Injectable()
export class EventCache {
  private readonly cache = new LRUCache<number, { version: number; event: EventDto }>({
    max: CACHE_ENTRIES,
    maxSize: CACHE_CHARACTERS,
    sizeCalculation: ({ event }) => jsonOf(event).length,
  });

  /** One query serves all the requests that arrive in a turn of the event loop. */
  private readonly loader = new DataLoader<number, EventDto | undefined>(
    async (ids) => {
      const found = await this.findAll(await this.events.versionsOf(ids), { remember: true });
      const byId = new Map(found.map((event) => [event.id, event]));
      return ids.map((id) => byId.get(id));
    },
    { cache: false, maxBatchSize: 500, batchScheduleFn: (dispatch) => setImmediate(dispatch) },
  );

  constructor(
    private readonly events: EventsRepository,
    private readonly presenter: EventPresenter,
    private readonly dataSource: DataSource,
  ) {}

  findOne(id: number): Promise<EventDto | undefined> {
    // What a transaction sees is for it alone.
    if (!isInTransaction(this.dataSource)) return this.loader.load(id);
    return this.events.findByIds([id]).then(([row]) => row && this.presenter.presentOne(row));
  }

  /** In the order given. An event that has been deleted meanwhile is left out. */
  async findAll(versions: EventVersion[], { remember }: { remember: boolean }): Promise<EventDto[]> {
    const cached = versions.map(({ id, version }) => {
      const entry = this.cache.get(id);
      return entry?.version === version ? entry.event : undefined;
    });
    const missing = versions.filter((_version, index) => !cached[index]).map(({ id }) => id);
    const isShared = remember && !isInTransaction(this.dataSource);
    const loaded = new Map<number, EventDto>();
    const rows = await this.events.findByIds(missing);
    for (const [index, event] of (await this.presenter.present(rows)).entries()) {
      loaded.set(event.id, event);
      if (isShared) this.cache.set(event.id, { version: present(rows[index]).version, event });
    }
    return versions
      .map(({ id }, index) => cached[index] ?? loaded.get(id))
      .filter((event) => event !== undefined);
  }
}
