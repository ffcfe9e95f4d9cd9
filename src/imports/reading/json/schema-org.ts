import { isObject, type JsonObject } from './json-items';

const ADDRESS_PARTS = ['streetAddress', 'addressLocality', 'addressRegion', 'postalCode', 'addressCountry'];
/** The kinds of Event whose names do not end in that word. */
const OTHER_KINDS = /(?:Festival|Hackathon|CourseInstance|EventSeries)$/;

export function isSchemaEvent(value: unknown): value is JsonObject {
  const isEventType = (type: unknown): boolean =>
    typeof type === 'string' && (type.endsWith('Event') || OTHER_KINDS.test(type));
  return isObject(value) && [value['@type']].flat().some(isEventType);
}

/** Recognises other things that a page describes beside its events, such as an Organization or a WebSite. */
export function isOtherThing(value: unknown): boolean {
  return isObject(value) && '@type' in value && !('startDate' in value) && !isSchemaEvent(value);
}

/** Gives an Event the keys of a plain row. Unknown keys stay, so that they get a warning. */
export function fromSchemaOrg(event: JsonObject): JsonObject {
  const { location, keywords, eventStatus, maximumAttendeeCapacity, ...others } = event;
  const row: JsonObject = {
    location: placeOf(location),
    tags: Array.isArray(keywords) ? keywords.map(nameOf) : keywords,
    status: nameOf(eventStatus)?.endsWith('EventCancelled') ? 'cancelled' : undefined,
    capacity: maximumAttendeeCapacity,
    uid: event['@id'],
  };
  const plain = Object.entries(others).filter(([key]) => !key.startsWith('@'));
  return Object.fromEntries([...Object.entries(row).filter(([, value]) => value !== undefined), ...plain]);
}

function nameOf(thing: unknown): string | undefined {
  const name = isObject(thing) ? (thing.name ?? thing['@id']) : thing;
  return typeof name === 'string' || typeof name === 'number' ? String(name).trim() : undefined;
}

/** A physical place is preferred to an online address, where the event has both. */
function placeOf(location: unknown): string | undefined {
  const places: unknown[] = [location].flat();
  const place = places.find((one) => !isObject(one) || one['@type'] !== 'VirtualLocation') ?? places[0];
  if (!isObject(place)) return nameOf(place);
  const address = place.address ?? place;
  const parts = [place.name, ...(isObject(address) ? ADDRESS_PARTS.map((part) => address[part]) : [address])];
  return [...new Set(parts.map(nameOf).filter(Boolean))].join(', ') || nameOf(place.url);
}
