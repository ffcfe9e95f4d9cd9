import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';

@Entity('mail_preferences')
export class MailPreference {
  @ForeignKey(() => Person, { name: 'mail_preferences_person', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  personId: number;

  @Column('integer', { default: 0 })
  isStopped: 0 | 1;

  /** In every mail, so it is kept as it is. It can only stop mail. */
  @Index('mail_preferences_by_key', { unique: true })
  @Column('varchar', { length: 48 })
  unsubscribeKey: string;
}
