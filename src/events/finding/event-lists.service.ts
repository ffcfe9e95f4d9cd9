import { Injectable } from '@nestjs/common';
import type { Listing } from '../../common/listing';
import { distinctTagNames } from '../../tags/tag-name';
import { TagsService } from '../../tags/tags.service';
import type { EventDto } from '../dto/event.dto';
import type { EventsQueryDto } from '../dto/events-query.dto';
import { PageCache } from './page-cache';
import { parseBound } from './range-bound';
import { EventFinderRepository } from './event-finder.repository';
import { CANCELLED, type EventSet, taggedWith } from './event-search';
import { searchWords } from './lookup-columns';

const NO_EVENTS: Listing<never> = {
  page: () => Promise.resolve({ items: [] }),
  count: () => Promise.resolve(0),
};

/** Serves every list of events, so that all of them filter, sort and page alike. */
@Injectable()
export class EventListsService {
  constructor(
    private readonly finder: EventFinderRepository,
    private readonly pages: PageCache,
    private readonly tags: TagsService,
  ) {}

  async list(query: EventsQueryDto, within?: EventSet): Promise<Listing<EventDto>> {
    const names = distinctTagNames(query.tag ?? []);
    const tags = await this.tags.findByNames(names);
    if (tags.length < names.length) return NO_EVENTS;
    const versions = await this.finder.find({
      sort: query.sort ?? 'id',
      from: query.from === undefined ? undefined : parseBound(query.from),
      to: query.to === undefined ? undefined : parseBound(query.to),
      status: query.status,
      sets: [
        ...(within ? [within] : []),
        ...(query.status === 'cancelled' && !query.from ? [CANCELLED] : []),
        ...tags.map(({ id }) => taggedWith(id)),
      ],
      words: query.q ? searchWords(query.q) : [],
    });
    return {
      ...versions,
      page: (after, limit, maxBytes) => {
        const find = (): ReturnType<typeof versions.page> => versions.page(after, limit);
        // Do not cache the later batches of an unpaged list. They are read once, and would push popular events
        // out of the cache.
        const remember = !after || query.limit !== undefined;
        if (within || !remember) return this.pages.readUnkept(find, { remember, maxBytes });
        // The key holds the whole query, so a filter that is added later is part of the key automatically.
        return this.pages.read(JSON.stringify([after, limit, maxBytes, query, tags]), find, maxBytes);
      },
    };
  }

  async listOfTag(tagId: number, query: EventsQueryDto): Promise<Listing<EventDto>> {
    return this.list(query, taggedWith((await this.tags.findOne(tagId)).id));
  }
}
