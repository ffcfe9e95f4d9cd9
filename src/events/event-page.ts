import { Injectable } from '@nestjs/common';
import { Settings } from '../config/settings';
import type { EventDto } from './dto/event.dto';
import { EventsSettings } from './events.settings';

/** Knows where people read about an event, from `EVENT_PAGE_URL`. */
@Injectable()
export class EventPages {
  private readonly pattern?: string;

  constructor({ EVENT_PAGE_URL }: EventsSettings, { PUBLIC_URL = '' }: Settings) {
    this.pattern = EVENT_PAGE_URL?.startsWith('/') ? PUBLIC_URL + EVENT_PAGE_URL : EVENT_PAGE_URL;
  }

  /** The value of `links.page`. It is a path only if the setting is a path and there is no `PUBLIC_URL`. */
  urlOf(eventId: number): string | undefined {
    return this.pattern?.replaceAll('{id}', String(eventId));
  }
}

/** The event's page as an absolute address, for feeds, in which a path would lead nowhere. */
export function absolutePageOf({ links: { page } }: EventDto, origin: string): string | undefined {
  if (!page?.startsWith('/')) return page;
  return origin ? origin + page : undefined;
}
