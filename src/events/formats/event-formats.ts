import { Injectable } from '@nestjs/common';
import { JSON_ARRAY, type ListFormat } from '../../common/listing';
import type { EventDto } from '../dto/event.dto';
import { EventsSettings } from '../events.settings';

export const CALENDAR = 'text/calendar';
export const SHEET = 'text/csv';

@Injectable()
export class EventFormats {
  constructor(private readonly settings: EventsSettings) {}

  /** The writers are loaded on first use, to keep the start quick. */
  async of(type: string | undefined): Promise<ListFormat<EventDto>> {
    if (type === CALENDAR) return (await import('./calendar')).calendarFormat(this.settings.CALENDAR_NAME);
    if (type === SHEET) return (await import('./sheet')).EVENTS_AS_SHEET;
    return JSON_ARRAY;
  }
}
