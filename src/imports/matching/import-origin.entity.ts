import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../../common/digest';
import { CodingEvent } from '../../events/event.entity';

/** The name that an event had in the file that it first came from. */
@Entity('import_origins')
export class ImportOrigin {
  @ForeignKey(() => CodingEvent, { name: 'import_origins_event', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  eventId: number;

  /** A digest, because a UID has no limit to its length. */
  @Index('import_origins_by_uid')
  @Column('varchar', { length: DIGEST_LENGTH })
  uidDigest: string;

  /** The date within a series; empty for a single event. */
  @Column('varchar', { length: 32 })
  occurrence: string;
}
