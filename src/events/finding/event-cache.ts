import { Injectable } from '@nestjs/common';
import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { digest } from '../../common/digest';
import { bytesOfJson } from '../../common/json';
import { type Page, readInSlices } from '../../common/listing';
import { Semaphore } from '../../common/semaphore';
import { isInTransaction } from '../../database/transactions/app-data-source';
import { type EventDto, versionOf } from '../dto/event.dto';
import { EventsRepository, type EventVersion, type Size } from '../events.repository';
import { EventPresenter } from '../extensions/event-presenter';

const CACHE_BYTES = 12_000_000;
const CACHE_ENTRIES = 30_000;
/** Up to this number of events are loaded without first asking for their size. */
const FEW_EVENTS = 10;

/** Every read first asks the database for the row's version, so nothing is stale, whichever process wrote last. */
@Injectable()
export class EventCache {
  private readonly cache = new LRUCache<number, EventDto>({
    max: CACHE_ENTRIES,
    maxSize: CACHE_BYTES,
    sizeCalculation: bytesOfJson,
  });

  /** Pages that are not cached take turns, which bounds the memory and the connections that they use. */
  private readonly loads = new Semaphore({ size: 2 });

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
    // A transaction may see uncommitted data, which must not be shared with other requests.
    if (!isInTransaction(this.dataSource)) return this.loader.load(id);
    return this.events.findByIds([id]).then(([row]) => row && this.presenter.presentOne(row));
  }

  /** Returns the events in the given order, without those that have been deleted meanwhile. */
  async findAll(versions: EventVersion[], { remember }: { remember: boolean }): Promise<EventDto[]> {
    const cached = versions.map((version) => this.cached(version));
    const missing = versions.filter((_version, index) => !cached[index]).map(({ id }) => id);
    const isShared = remember && !isInTransaction(this.dataSource);
    const loaded = new Map<number, EventDto>();
    for (const event of await this.presenter.present(await this.events.findByIds(missing))) {
      loaded.set(event.id, event);
      if (isShared) this.cache.set(event.id, event);
    }
    return versions
      .map(({ id }, index) => cached[index] ?? loaded.get(id))
      .filter((event) => event !== undefined);
  }

  /**
   * Like `findAll`, but if the events' JSON exceeds `maxBytes` in total, the events are left to be read in slices. A
   * sliced page has a different ETag, so the decision must not depend on what is cached.
   */
  async findWithin(
    versions: EventVersion[],
    maxBytes: number,
    options: { remember: boolean },
  ): Promise<Page<EventDto>> {
    const cached = versions.map((version) => this.cached(version)).filter((event) => event !== undefined);
    const missingCount = versions.length - cached.length;
    const find = async (): Promise<EventDto[] | Size> => {
      if (missingCount <= FEW_EVENTS) return missingCount > 0 ? this.findAll(versions, options) : cached;
      // The stored text is smaller than the JSON. If the text alone is too large, the page need not be loaded to
      // measure it.
      const text = await this.events.sizeOfText(versions.map(({ id }) => id));
      return text.total > maxBytes ? text : this.findAll(versions, options);
    };
    const found = await (missingCount > FEW_EVENTS ? this.loads.run(find) : find());
    const size = Array.isArray(found) ? sizeOf(found) : found;
    if (Array.isArray(found) && size.total <= maxBytes) return { items: found };
    // Large pages would push the popular events out of the cache.
    const { items, rest } = await readInSlices(versions, size.largest, (slice) =>
      this.findAll(slice, { remember: false }),
    );
    return { items, rest: { ...rest, fingerprint: digest(JSON.stringify(versions)) } };
  }

  private cached({ id, version }: EventVersion): EventDto | undefined {
    const event = this.cache.get(id);
    return event && versionOf(event) === version ? event : undefined;
  }
}

function sizeOf(events: EventDto[]): Size {
  const sizes = events.map(bytesOfJson);
  return { total: sizes.reduce((sum, size) => sum + size, 0), largest: Math.max(0, ...sizes) };
}
