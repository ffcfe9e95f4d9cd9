import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';
import type { Notice } from '../notices/notice';

/** A mail that waits, or that was sent lately and so counts against the limits. It holds no address. */
@Entity('outbox')
@Index('outbox_by_time', ['sentAt', 'dueAt'])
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
  sentAt: number | null;

  @Column('integer', { default: 0 })
  failures: number;
}
