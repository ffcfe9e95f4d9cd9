import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';

/** What a manager wrote to an event's members. It has no foreign key, since its mails may outlast the event. */
@Entity('event_messages')
export class EventMessage {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('event_messages_by_event')
  @Column('integer')
  eventId: number;

  @Column('text')
  subject: string;

  @Column('text')
  text: string;

  @Column('bigint')
  sentAt: number;
}
