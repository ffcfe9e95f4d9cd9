import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { digest } from '../../common/digest';
import { jsonOf, keepJson } from '../../common/json';
import type { StoredEvent } from '../event.entity';

@ApiSchema({ name: 'EventLinks' })
class EventLinksDto {
  @ApiProperty({ example: '/api/events/1' })
  self: string;

  @ApiProperty({ example: '/api/events/1/tags' })
  tags: string;

  @ApiProperty({ example: '/api/events/1/members' })
  members: string;
}

/** Has no length limits: stored events keep their text when the limits move. */
@ApiSchema({ name: 'Event' })
export class EventDto {
  @ApiProperty({ type: 'integer', description: 'Never used again.', example: 1 })
  id: number;

  @ApiProperty({
    format: 'uuid',
    description: "The event's name in calendars and files.",
    example: '0b1f6c1e-6a53-4c0e-9d4b-2f4e8a7c5d10',
  })
  uid: string;

  @ApiProperty({ example: 'Halloween Hackathon!' })
  title: string;

  @ApiProperty({ example: 'An evening of open-source contributions' })
  description: string;

  @ApiProperty({ example: '2020-10-31T18:00' })
  date: string;

  @ApiProperty({ example: '2020-10-31T23:00' })
  endDate: string | null;

  @ApiProperty({ example: 'Europe/Vienna' })
  timeZone: string | null;

  @ApiProperty({ example: 'Main Library, Vienna' })
  location: string | null;

  @ApiProperty({ example: 'https://example.com/hackathon' })
  url: string | null;

  @ApiProperty({ type: 'integer', example: 40 })
  capacity: number | null;

  @ApiProperty({ description: 'Sorted without regard to case.', example: ['Open Source'] })
  tags: string[];

  @ApiProperty({ type: 'integer', description: 'Members with a seat. The owner takes none.', example: 0 })
  going: number;

  @ApiProperty({ type: 'integer', description: 'Members who wait for a seat.', example: 0 })
  waitlisted: number;

  @ApiProperty({ format: 'date-time', example: '2020-09-01T12:00:00.000Z' })
  createdAt: string;

  @ApiProperty({
    format: 'date-time',
    description: 'The last edit. Joining is none.',
    example: '2020-09-01T12:00:00.000Z',
  })
  updatedAt: string;

  links: EventLinksDto;
}

export function eventPath(id: number): string {
  return `/api/events/${id}`;
}

const EDITS = Symbol('edits');

/** The result is frozen, so that it can be cached and shared. */
export function toEventDto(event: StoredEvent): EventDto {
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
    going: event.going,
    waitlisted: event.waitlisted,
    createdAt: event.createdAt,
    updatedAt: event.updatedAt,
    links: { self, tags: `${self}/tags`, members: `${self}/members` },
  };
  return keepJson(Object.defineProperty(dto, EDITS, { value: event.edits }));
}

/** A digest of the very bytes that are sent, so the two cannot disagree. */
export function etagOf(event: EventDto): string {
  return `"${digest(jsonOf(event))}"`;
}

/** How often the event has been edited. Feeds need it, and its JSON does not have it. */
export function editsOf(event: EventDto): number {
  return (event as { [EDITS]?: number })[EDITS] ?? 0;
}
