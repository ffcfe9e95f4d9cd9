import { JSON_ARRAY, type ListFormat } from '../../common/listing';
import type { EventDto } from '../dto/event.dto';

export const CALENDAR = 'text/calendar';
export const SHEET = 'text/csv';

/** The writers are loaded on first use, to keep the start quick. */
export async function formatFor(type: string | undefined): Promise<ListFormat<EventDto>> {
  if (type === CALENDAR) return (await import('./calendar')).EVENTS_AS_CALENDAR;
  if (type === SHEET) return (await import('./sheet')).EVENTS_AS_SHEET;
  return JSON_ARRAY;
}
