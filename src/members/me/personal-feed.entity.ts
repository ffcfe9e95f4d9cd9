import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Person } from '../../auth/person.entity';
import { DIGEST_LENGTH } from '../../common/digest';

@Entity('personal_feeds')
export class PersonalFeed {
  @ForeignKey(() => Person, { name: 'personal_feeds_person', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  personId: number;

  /** Only a digest is stored, so that a copy of the database gives no access to any feed. */
  @Index('personal_feeds_by_key', { unique: true })
  @Column('varchar', { length: DIGEST_LENGTH })
  keyDigest: string;
}
