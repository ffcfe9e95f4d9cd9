import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';

@Entity('mail_preferences')
export class MailPreference {
  @ForeignKey(() => Person, { name: 'mail_preferences_person', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  personId: number;

  @Column('integer', { default: 0 })
  isStopped: 0 | 1;

  /** Every mail contains this key, so the key cannot be stored as a hash. The key can do nothing but stop mail. */
  @Index('mail_preferences_by_key', { unique: true })
  @Column('varchar', { length: 48 })
  unsubscribeKey: string;

  /** Signs the person's other links, and is never sent. A row without a secret gets one on first use. */
  @Column('varchar', { length: 48, nullable: true })
  linkSecret: string | null;
}
