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

  /** The calendar that last listed the event. Null means that none was recorded, and matches any calendar. */
  @Column('varchar', { length: DIGEST_LENGTH, nullable: true })
  calendar: string | null;

  /** Null for the command and for a source, and once the person has been erased. */
  @Column('integer', { nullable: true })
  importerId: number | null;

  /** The command and a source count as `admin`. Null means that no importer was recorded. */
  @Column('varchar', { length: 8, nullable: true })
  importerRole: 'admin' | 'person' | null;

  /** A hash of the title and day that the file gave, which finds the event when its UID has changed. */
  @Index('import_origins_by_likeness')
  @Column('integer', { nullable: true })
  likeness: number | null;

  /** The calendar's `SEQUENCE`. */
  @Column('integer', { nullable: true })
  revision: number | null;

  /** If an import cancelled the event: how many edits the event had at that time. */
  @Column('integer', { nullable: true })
  cancelledAtEdit: number | null;
}
