import { Injectable } from '@nestjs/common';
import { JSON_ARRAY, type ListFormat } from '../../common/listing';
import { Wording } from '../../wording/wording';
import type { EventDto } from '../dto/event.dto';
import { EventsSettings } from '../events.settings';

export const CALENDAR = 'text/calendar';
export const SHEET = 'text/csv';
export const RSS = 'application/rss+xml';

@Injectable()
export class EventFormats {
  constructor(
    private readonly settings: EventsSettings,
    private readonly wording: Wording,
  ) {}

  /** `origin` is the service's own address, for links. The writers are loaded on first use, to keep the start quick. */
  async of(type: string | undefined, origin = ''): Promise<ListFormat<EventDto>> {
    const name = this.settings.CALENDAR_NAME;
    if (type === CALENDAR) return (await import('./calendar')).calendarFormat(name, origin);
    if (type === RSS) return (await import('./rss')).rssFormat(name, origin, this.wording);
    if (type === SHEET) return (await import('./sheet')).EVENTS_AS_SHEET;
    return JSON_ARRAY;
  }
}
