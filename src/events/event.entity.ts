import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';

export const STATUSES = ['scheduled', 'cancelled'] as const;

export type EventStatus = (typeof STATUSES)[number];

/** Read it as you like. It is written through `EventsService`, so that each change reaches the log. */
@Entity('events')
@Index('events_by_time', ['span', 'startsAt', 'id', 'endsAt', 'firstDay', 'lastDay', 'dayEndsAt', 'status'])
@Index('events_by_owner', ['ownerId', 'id'])
@Index('events_by_status', ['status', 'id'])
export class CodingEvent {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('events_by_uid', { unique: true })
  @Column('varchar', { length: 36 })
  uid: string;

  @Column('text')
  title: string;

  @Column('text')
  description: string;

  /** Dates are text, because drivers shift date columns by the zone of the process. */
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

  @Column('varchar', { length: 16, default: 'scheduled' })
  status: EventStatus;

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

  /** Drawn anew with each write, since a count would repeat after a restore. Cached JSON must have the row's. */
  @Column('integer')
  version: number;

  /** Rises with every edit, but not when members come and go. It is the feed's SEQUENCE. */
  @Column('integer')
  edits: number;

  // The rest is worked out from the fields above, to find events by: see finding/lookup-columns.ts.

  @Column('bigint')
  startsAt: number;

  @Column('bigint')
  endsAt: number;

  /** Only for a time with no end, which is over when its day is. */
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
