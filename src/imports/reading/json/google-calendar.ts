import { formatClock, parseEventDate } from '../../../events/time/event-date';
import { offsetAt } from '../../../events/time/time-zone';
import { Component } from '../calendar/components';
import { readComponents } from '../calendar/read-calendar';
import { Zones } from '../calendar/zones';
import type { FileContent, ReadContext } from '../file-content';
import { ianaNameOf } from '../zone-names';
import { isObject, type Item, type JsonObject } from './json-items';

const textIn = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;

export function isGoogleEvent(value: unknown): boolean {
  if (!isObject(value)) return false;
  return (
    value.kind === 'calendar#event' ||
    (isObject(value.start) && (value.start.dateTime ?? value.start.date) !== undefined)
  );
}

/** The answer of Google Calendar's API has the same content as an iCalendar file, so it is read as one. */
export function readGoogleEvents(items: Item[], calendar: JsonObject, context: ReadContext): FileContent {
  context.count(items.length);
  if (calendar.nextPageToken) context.warn('is one page of a longer list; import the other pages too');
  const events = items.map(([item, line]) => ({ event: isObject(item) ? item : {}, line }));
  // A cancelled date of a series has only the series' id.
  const uids = new Map(events.map(({ event }) => [event.id, textIn(event.iCalUID)]));
  const components = events.map(({ event, line }) => {
    const id = textIn(event.recurringEventId ?? event.id);
    return toComponent(event, textIn(event.iCalUID) ?? (id && (uids.get(id) ?? `${id}@google.com`)), line);
  });
  const header = { name: textIn(calendar.summary), timeZone: textIn(calendar.timeZone) };
  return readComponents(components, header, new Zones(), context);
}

function toComponent(event: JsonObject, uid: string | undefined, line: number): Component {
  const component = new Component('VEVENT', line);
  const texts = {
    UID: uid,
    SUMMARY: event.summary ?? event.title,
    DESCRIPTION: event.description,
    LOCATION: event.location,
  };
  const words = {
    URL: event.htmlLink,
    STATUS: event.status,
    CLASS: event.visibility,
    SEQUENCE: event.sequence,
  };
  const times = { DTSTART: event.start, DTEND: event.end, 'RECURRENCE-ID': event.originalStartTime };
  for (const [name, value] of Object.entries(texts))
    component.add(`${name}:${textIn(value)?.replaceAll('\\', '\\\\') ?? ''}`);
  for (const [name, value] of Object.entries(words)) component.add(`${name}:${textIn(value) ?? ''}`);
  for (const [name, value] of Object.entries(times)) if (isObject(value)) component.add(name + timeOf(value));
  for (const rule of [event.recurrence].flat()) if (typeof rule === 'string') component.add(rule);
  return component;
}

/** Writes a time on the wall clock of its zone, because a series repeats by that clock. */
function timeOf({ date, dateTime, timeZone }: JsonObject): string {
  const text = textIn(dateTime ?? date) ?? '';
  const [time, zone] = [parseEventDate(text), ianaNameOf(textIn(timeZone) ?? '')];
  if (!time || time.isDay || !zone) return `:${text}`;
  if (time.offsetMs === undefined) return `;TZID=${zone}:${text}`;
  const instant = time.clock - time.offsetMs;
  return `;TZID=${zone}:${formatClock(instant + offsetAt(instant, zone))}`;
}
