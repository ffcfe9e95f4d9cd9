import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';
import { CodingEvent } from '../events/event.entity';

/**
 * A membership stores no status: the event's `going` says how many of the earliest members have a seat.
 * The event's owner has no row.
 */
@Entity('memberships')
@Index('memberships_by_person', ['personId', 'eventId'], { unique: true })
@Index('memberships_in_order', ['eventId', 'id'])
export class Membership {
  /** Ids are assigned while the event is locked, so they give the order of joining. */
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @ForeignKey(() => CodingEvent, { name: 'memberships_event', onDelete: 'CASCADE' })
  @Column('integer')
  eventId: number;

  @ForeignKey(() => Person, { name: 'memberships_person', onDelete: 'CASCADE' })
  @Column('integer')
  personId: number;

  /** An organiser takes no seat, and no place in line. */
  @Column('varchar', { length: 16, default: 'member' })
  role: 'member' | 'organiser';

  /** A JSON object, by the name of the question. */
  @Column('text', { nullable: true })
  answers: string | null;

  @Column('varchar', { length: 24, nullable: true })
  arrivedAt: string | null;

  /** Counts promotions and changes of role. The personal feed adds it to the event's SEQUENCE. */
  @Column('integer', { default: 0 })
  revisions: number;

  @Column('bigint', { nullable: true })
  revisedAt: number | null;
}
