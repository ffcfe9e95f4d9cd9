import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../../common/digest';
import type { Category } from '../sending/outgoing-mail.entity';

/**
 * A record of a sent mail, which the limits count. A row is kept for a day, even after an erasure, so that erasing does
 * not reset the limits.
 */
@Entity('sent_mails')
export class SentMail {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** A hash of the person's identity. The row holds no id, name or address. */
  @Index('sent_mails_by_recipient')
  @Column('varchar', { length: DIGEST_LENGTH })
  recipient: string;

  @Column('integer')
  eventId: number;

  @Column('varchar', { length: 16 })
  category: Category;

  /**
   * A mail about several events has a row for each event. Every row but the first is marked as enclosed, and counts
   * only against the limit for its event.
   */
  @Column('integer')
  isEnclosed: 0 | 1;

  @Index('sent_mails_by_time')
  @Column('bigint')
  sentAt: number;
}
