import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';
import type { Notice } from '../notices/notice';

/** A mail that waits, or that was dealt with lately: that counts against the limits, and is not queued again. It holds no address. */
@Entity('outbox')
@Index('outbox_by_time', ['doneAt', 'dueAt'])
@Index('outbox_by_person', ['personId', 'eventId'])
@Index('outbox_by_cause', ['cause', 'personId'], { unique: true })
export class OutgoingMail {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @ForeignKey(() => Person, { name: 'outbox_person', onDelete: 'CASCADE' })
  @Column('integer')
  personId: number;

  @Column('integer')
  eventId: number;

  /** Names the change, reminder or message, so that none is queued twice for a person. */
  @Column('varchar', { length: 64 })
  cause: string;

  /** Those of one change to a series go out as one mail. */
  @Column('varchar', { length: 36, nullable: true })
  batch: string | null;

  @Column('simple-json')
  notice: Notice;

  @Column('bigint')
  queuedAt: number;

  @Column('bigint')
  dueAt: number;

  @Column('bigint', { nullable: true })
  doneAt: number | null;

  /** `enclosed` went out as part of another's mail. */
  @Column('varchar', { length: 16, nullable: true })
  outcome: 'sent' | 'enclosed' | 'dropped' | null;

  @Column('integer', { default: 0 })
  failures: number;
}
