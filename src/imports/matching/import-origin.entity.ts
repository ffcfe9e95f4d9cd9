import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../../common/digest';
import { CodingEvent } from '../../events/event.entity';

/** The name that an event has in the file that it came from, and who imported it. */
@Entity('import_origins')
export class ImportOrigin {
  @ForeignKey(() => CodingEvent, { name: 'import_origins_event', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  eventId: number;

  /** A digest, because a UID has no limit to its length. Empty if the event came with none. */
  @Index('import_origins_by_uid')
  @Column('varchar', { length: DIGEST_LENGTH })
  uidDigest: string;

  /** The date within a series; empty for a single event. */
  @Column('varchar', { length: 32 })
  occurrence: string;

  /** The one that last named the event. Version 1.0 recorded none, and null fits any. */
  @Column('varchar', { length: DIGEST_LENGTH, nullable: true })
  calendar: string | null;

  /** No foreign key: ids are never given again, so that of someone who has been erased matches nobody. */
  @Column('integer', { nullable: true })
  importerId: number | null;

  /** `admin` is also the command, and a source. Version 1.0 recorded none. */
  @Column('varchar', { length: 8, nullable: true })
  importerRole: 'admin' | 'person' | null;

  /** Of its title and day, to find it when its UID has changed. */
  @Index('import_origins_by_likeness')
  @Column('integer', { nullable: true })
  likeness: number | null;

  /** The calendar's `SEQUENCE`. */
  @Column('integer', { nullable: true })
  revision: number | null;

  /** Set while the event's being cancelled is an import's doing: its number of edits at that time. */
  @Column('integer', { nullable: true })
  cancelledAtEdit: number | null;
}
