import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';
import type { Content, Notice } from '../notices/notice';

/** The lowest number goes first. Mail is urgent if its event starts within a day. */
export enum Priority {
  Urgent = 0,
  Ordinary = 1,
  Bulk = 2,
}

/**
 * A queued mail. The row stays for two days after the mail is sent or dropped, so that the same mail is not queued
 * again. The row holds no address.
 */
@Entity('outbox')
@Index('outbox_in_order', ['doneAt', 'priority', 'dueAt'])
@Index('outbox_by_person', ['personId', 'eventId'])
@Index('outbox_by_cause', ['cause', 'personId'], { unique: true })
export class OutgoingMail {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @ForeignKey(() => Person, { name: 'outbox_person', onDelete: 'CASCADE' })
  @Column('integer')
  personId: number;

  /** 0 for the mail of other modules. */
  @Column('integer')
  eventId: number;

  /** Names the change, reminder or message, so that none is queued twice for a person. */
  @Column('varchar', { length: 64 })
  cause: string;

  /** A person's notices with the same batch go out as one mail. */
  @Column('varchar', { length: 36, nullable: true })
  batch: string | null;

  @Column('simple-json')
  notice: Content;

  @Column('bigint')
  queuedAt: number;

  @Column('bigint')
  dueAt: number;

  @Column('bigint', { nullable: true })
  doneAt: number | null;

  /** An `enclosed` row went out in another row's mail. A `merged` row was replaced by a newer one. */
  @Column('varchar', { length: 16, nullable: true })
  outcome: 'sent' | 'enclosed' | 'merged' | 'dropped' | null;

  @Column('integer', { default: 0 })
  failures: number;

  @Column('integer', { default: Priority.Ordinary })
  priority: Priority;

  /** When the event starts. The mail becomes urgent a day before. */
  @Column('bigint', { nullable: true })
  startsAt: number | null;

  /** When the server last answered with a 5xx that may be about the account. */
  @Column('bigint', { nullable: true })
  refusedAt: number | null;

  /** Set, and renewed, while an instance is handing the mail to the server. */
  @Index('outbox_by_claim')
  @Column('bigint', { nullable: true })
  claimedUntil: number | null;
}

export type NoticeRow = OutgoingMail & { notice: Notice };

/** Each category has limits of its own. */
export type Category = 'notice' | 'message' | 'custom' | 'bulk';

export function categoryOf({ notice: { kind } }: OutgoingMail): Category {
  return kind === 'message' || kind === 'custom' || kind === 'bulk' ? kind : 'notice';
}

export const isNotice = (row: OutgoingMail): row is NoticeRow => categoryOf(row) === 'notice';
