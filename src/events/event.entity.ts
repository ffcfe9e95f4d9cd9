import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';
import { JsonColumn } from '../database/json-column.decorator';
import type { EventField } from './dto/create-event.dto';
import type { EventStatus } from './event-status';

export { type EventStatus, STATUSES } from './event-status';

/** The columns that an event and a series both have. A new field usually goes here: see docs/adding-a-field.md. */
export abstract class EventContent {
  @Column('text')
  title: string;

  @Column('text')
  description: string;

  /** Dates are stored as text, because drivers shift date columns by the time zone of the process. */
  @Column('varchar', { length: 64 })
  date: string;

  @Column('varchar', { length: 64, nullable: true })
  endDate: string | null;

  @Column('varchar', { length: 64, nullable: true })
  timeZone: string | null;

  @Column('text', { nullable: true })
  location: string | null;

  @Column('text', { nullable: true })
  url: string | null;

  @Column('integer', { nullable: true })
  capacity: number | null;

  @Column('text', { nullable: true })
  imageUrl: string | null;

  @JsonColumn({ nullable: true })
  metadata: object | null;
}

/** Any module may read events. Write them through `EventsService`, so that each change reaches the log. */
@Entity('events')
@Index('events_by_time', ['span', 'startsAt', 'id', 'endsAt', 'firstDay', 'lastDay', 'dayEndsAt', 'status'])
@Index('events_by_owner', ['ownerId', 'id'])
@Index('events_by_status', ['status', 'id'])
export class CodingEvent extends EventContent implements Record<Exclude<EventField, 'tags'>, unknown> {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('events_by_uid', { unique: true })
  @Column('varchar', { length: 36 })
  uid: string;

  @Column('varchar', { length: 16, default: 'scheduled' })
  status: EventStatus;

  @Column('text', { nullable: true })
  statusNote: string | null;

  @Column('varchar', { length: 64, nullable: true })
  joinFrom: string | null;

  @Column('varchar', { length: 64, nullable: true })
  joinUntil: string | null;

  @Column('integer', { nullable: true })
  seriesId: number | null;

  @ForeignKey(() => Person, { name: 'events_owner', onDelete: 'SET NULL' })
  @Column('integer', { nullable: true })
  ownerId: number | null;

  /** The first `going` members to have joined have a seat, and the others wait. */
  @Column('integer', { default: 0 })
  going: number;

  @Column('integer', { default: 0 })
  waitlisted: number;

  @Column('varchar', { length: 24 })
  createdAt: string;

  @Column('varchar', { length: 24 })
  updatedAt: string;

  /**
   * Tells the cache whether its copy is current. Each write draws a random number, because a counter would
   * repeat after a restore.
   */
  @Column('integer')
  version: number;

  /** Counts edits, for the SEQUENCE of calendar feeds. Joining and leaving are not edits. */
  @Column('integer')
  edits: number;

  // The remaining columns are derived from the fields, for sorting and filtering. See finding/lookup-columns.ts.

  @Column('bigint')
  startsAt: number;

  @Column('bigint')
  endsAt: number;

  /** Set only for an event that has a start time and no end. Such an event is over when its day ends. */
  @Column('bigint', { nullable: true })
  dayEndsAt: number | null;

  @Column('integer', { select: false })
  firstDay?: number;

  @Column('integer', { select: false })
  lastDay?: number;

  @Column('integer', { select: false })
  span?: number;

  @Column('text', { select: false })
  searchText?: string;

  @Index('events_by_likeness')
  @Column('integer', { select: false })
  likeness?: number;
}

/** An event with the names of its tags, sorted. */
export type StoredEvent = CodingEvent & { tags: string[] };
