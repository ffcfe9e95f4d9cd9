import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';
import { CodingEvent } from '../events/event.entity';

/** Has no status: the event's `going` says how many of the earliest members have a seat. The owner has no row. */
@Entity('memberships')
@Index('memberships_by_person', ['personId', 'eventId'], { unique: true })
@Index('memberships_in_order', ['eventId', 'id'])
export class Membership {
  /** Given under the event's lock, and so the order of joining. */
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
}
