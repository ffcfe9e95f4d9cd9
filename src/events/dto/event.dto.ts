import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { digestOfJson, keepJson } from '../../common/json';
import { ShowsAddedFields } from '../../http/added-fields';
import type { Precondition } from '../../http/conditions';
import { type EventStatus, STATUSES, type StoredEvent } from '../event.entity';
import { EXTENDS_EVENT } from '../extensions/extends-event.decorator';
import type { EventField } from './create-event.dto';

@ApiSchema({ name: 'EventLinks' })
class EventLinksDto {
  @ApiProperty({ description: 'The event.', example: '/api/events/1' })
  self: string;

  @ApiProperty({ description: 'Its tags, with their ids.', example: '/api/events/1/tags' })
  tags: string;

  @ApiProperty({ description: 'Its members, and where to join.', example: '/api/events/1/members' })
  members: string;

  @ApiProperty({ description: 'Its page for people. Only with `EVENT_PAGE_URL`.', required: false })
  page?: string;
}

/** States no length limits, because a stored event keeps its text when the limits change. */
@ApiSchema({ name: 'Event' })
@ShowsAddedFields(EXTENDS_EVENT)
export class EventDto implements Record<EventField, unknown> {
  @ApiProperty({ type: 'integer', description: 'Never used again.', example: 1 })
  id: number;

  @ApiProperty({
    format: 'uuid',
    description: "The event's name in calendars and files.",
    example: '0b1f6c1e-6a53-4c0e-9d4b-2f4e8a7c5d10',
  })
  uid: string;

  @ApiProperty({ description: 'One line.', example: 'Halloween Hackathon!' })
  title: string;

  @ApiProperty({ description: 'Plain text.', example: 'An evening of open-source contributions' })
  description: string;

  @ApiProperty({ description: 'A day or a time, as it was sent.', example: '2020-10-31T18:00' })
  date: string;

  @ApiProperty({ description: 'The last day, or the time of the end.', example: '2020-10-31T23:00' })
  endDate: string | null;

  @ApiProperty({ description: 'An IANA name.', example: 'Europe/Vienna' })
  timeZone: string | null;

  @ApiProperty({ description: 'Where it takes place.', example: 'Main Library, Vienna' })
  location: string | null;

  @ApiProperty({ description: 'Its web page.', example: 'https://example.com/hackathon' })
  url: string | null;

  @ApiProperty({ type: 'integer', description: 'The number of seats.', example: 40 })
  capacity: number | null;

  @ApiProperty({ description: 'Sorted without regard to case.', example: ['Open Source'] })
  tags: string[];

  @ApiProperty({ enum: STATUSES, description: 'A cancelled event keeps its members, and cannot be joined.' })
  status: EventStatus;

  @ApiProperty({ description: 'A remark on the status, such as why it is cancelled.', example: null })
  statusNote: string | null;

  @ApiProperty({
    description: 'When joining opens: a day, a time, or such as `-14d` before the start.',
    example: '2020-10-01',
  })
  joinFrom: string | null;

  @ApiProperty({ description: 'When joining closes: as `joinFrom`, or `start`.', example: 'start' })
  joinUntil: string | null;

  @ApiProperty({ description: 'The address of a picture.', example: 'https://example.com/hackathon.jpg' })
  imageUrl: string | null;

  @ApiProperty({ type: 'object', additionalProperties: true, description: "For a client's own use." })
  metadata: object | null;

  @ApiProperty({
    description: 'In UTC. Null for a whole day or a floating time.',
    example: '2020-10-31T17:00:00.000Z',
  })
  startsAt: string | null;

  @ApiProperty({ description: 'As `startsAt`, and null with no end.', example: '2020-10-31T22:00:00.000Z' })
  endsAt: string | null;

  @ApiProperty({ type: 'integer', description: 'The series of which it is a date.', example: null })
  seriesId: number | null;

  @ApiProperty({
    type: 'integer',
    description: 'Members with a seat. Owner and organisers take none.',
    example: 0,
  })
  going: number;

  @ApiProperty({ type: 'integer', description: 'Members who wait for a seat.', example: 0 })
  waitlisted: number;

  @ApiProperty({
    format: 'date-time',
    description: 'When it was stored.',
    example: '2020-09-01T12:00:00.000Z',
  })
  createdAt: string;

  @ApiProperty({
    format: 'date-time',
    description: 'The last edit. Joining is none.',
    example: '2020-09-01T12:00:00.000Z',
  })
  updatedAt: string;

  @ApiProperty({ description: 'Paths on this service.' })
  links: EventLinksDto;
}

export function eventPath(id: number): string {
  return `/api/events/${id}`;
}

/**
 * The key of a DTO's data that is not in its JSON. A non-enumerable symbol keeps that data out of responses and copies.
 */
const HIDDEN = Symbol('hidden');

interface Hidden {
  edits: number;
  version?: number;
  etag?: string;
}

const hiddenOf = (event: EventDto): Hidden => (event as { [HIDDEN]?: Hidden })[HIDDEN] ?? { edits: 0 };

/** The result is frozen, so that it can be cached and shared. */
export function toEventDto(event: StoredEvent, addedFields?: object, page?: string): EventDto {
  const self = eventPath(event.id);
  const dto: EventDto = {
    id: event.id,
    uid: event.uid,
    title: event.title,
    description: event.description,
    date: event.date,
    endDate: event.endDate,
    timeZone: event.timeZone,
    location: event.location,
    url: event.url,
    capacity: event.capacity,
    tags: event.tags,
    status: event.status,
    statusNote: event.statusNote,
    joinFrom: event.joinFrom,
    joinUntil: event.joinUntil,
    imageUrl: event.imageUrl,
    metadata: event.metadata,
    startsAt: inUtc(event.date, event.timeZone, event.startsAt),
    endsAt: inUtc(event.endDate, event.timeZone, event.endsAt),
    seriesId: event.seriesId,
    going: event.going,
    waitlisted: event.waitlisted,
    createdAt: event.createdAt,
    updatedAt: event.updatedAt,
    links: { self, tags: `${self}/tags`, members: `${self}/members` },
  };
  if (page !== undefined) dto.links.page = page;
  const hidden: Hidden = { edits: event.edits, version: event.version, etag: undefined };
  return keepJson(Object.defineProperty(Object.assign(dto, addedFields), HIDDEN, { value: hidden }));
}

function inUtc(date: string | null, timeZone: string | null, instant: number): string | null {
  const isInstant = date?.includes('T') && (timeZone !== null || /(?:Z|[+-]\d\d:\d\d)$/.test(date));
  return isInstant ? new Date(instant).toISOString() : null;
}

/**
 * A digest of the JSON, followed by `going` and `waitlisted`. The counts are kept apart so that an edit can ignore
 * them.
 */
export function etagOf(event: EventDto): string {
  const hidden = hiddenOf(event);
  if (hidden.etag === undefined) {
    const { going, waitlisted } = event;
    const uncounted = going + waitlisted === 0 ? event : { ...event, going: 0, waitlisted: 0 };
    hidden.etag = `"${digestOfJson(uncounted)}.${going}.${waitlisted}"`;
  }
  return hidden.etag;
}

/** Joining is not an edit, so `If-Match` may name an ETag from before others joined or left. */
export function ignoringCounts(precondition?: Precondition): Precondition | undefined {
  return precondition && ((etag) => precondition(etag, (tag) => tag.replace(/\.\d+\.\d+"$/, '"')));
}

/** How often the event has been edited. Calendar feeds need this number, which is not in the JSON. */
export function editsOf(event: EventDto): number {
  return hiddenOf(event).edits;
}

/** The version of the row from which the DTO was made. A copy of the DTO has no version. */
export function versionOf(event: EventDto): number | undefined {
  return hiddenOf(event).version;
}

/** A copy with further fields, for which `editsOf` still works. */
export function extendEvent<More extends object>(
  event: EventDto,
  more: More,
  edits = editsOf(event),
): EventDto & More {
  return Object.defineProperty({ ...event, ...more }, HIDDEN, { value: { edits } });
}
