import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';

/**
 * A text that goes to many people, and is stored once: a manager's message, or a bulk mail.
 * It has no foreign key to its event, because its mails may still wait when the event is deleted.
 */
@Entity('event_messages')
export class EventMessage {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** 0 for a bulk mail that is about no event. */
  @Index('event_messages_by_event')
  @Column('integer')
  eventId: number;

  @Column('text')
  subject: string;

  @Column('text')
  text: string;

  @Column('bigint')
  sentAt: number;

  @Column('integer', { nullable: true })
  authorId: number | null;

  @Column('integer', { default: 0 })
  repliesToAuthor: 0 | 1;

  /** The mailing list of a bulk mail. */
  @Column('varchar', { length: 64, nullable: true })
  list: string | null;
}

/** The `cause` of the message's rows in the outbox. */
export const causeOf = ({ id }: Pick<EventMessage, 'id'>): string => `message ${id}`;
