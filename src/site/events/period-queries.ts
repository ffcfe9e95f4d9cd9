import { Injectable } from '@nestjs/common';
import { type EventDto, EventsQueryDto, FieldValidationPipe, isOver, type Listing } from '../../index';
import { type Paged, pageOf } from '../http/paths';
import type { Visit } from '../http/visit';

const PAGE_SIZE = '20';
/** A page is rendered in memory, so its limit is lower than the API's. */
const LARGEST_PAGE = 50;

export type Filters = { q?: string; tag: string[]; when?: 'past' };

/** Reads the page of upcoming or past events that the address asks for, from any list of events. */
@Injectable()
export class PeriodQueries {
  constructor(private readonly pipe: FieldValidationPipe) {}

  async find<Event extends EventDto>(
    { request }: Visit,
    list: (query: EventsQueryDto) => Promise<Listing<Event>>,
  ): Promise<{ filters: Filters; events: Paged<Event> }> {
    const { when, q, tag, cursor, limit = PAGE_SIZE } = request.query as Record<string, unknown>;
    const isPast = when === 'past';
    const period = isPast ? { to: 'now', sort: '-date' } : { from: 'now', sort: 'date' };
    const query = await this.pipe.toDto(EventsQueryDto, { ...period, q, tag, cursor, limit }, 'query');
    const events = await pageOf(await list(query), {
      ...query,
      limit: Math.min(query.limit ?? 0, LARGEST_PAGE),
    });
    return {
      filters: { q: query.q, tag: query.tag ?? [], when: isPast ? 'past' : undefined },
      // `to=now` also finds the events that are going on.
      events: isPast ? { ...events, items: events.items.filter((event) => isOver(event)) } : events,
    };
  }
}
