import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Source } from '../source.entity';

/** An event as its source last listed it. */
@Entity('source_entries')
export class SourceEntry {
  /**
   * There is no foreign key. The entry outlives its event, so that the source does not create a deleted event again.
   */
  @PrimaryColumn('integer')
  eventId: number;

  @Index('source_entries_by_source')
  @ForeignKey(() => Source, { name: 'source_entries_source', onDelete: 'CASCADE' })
  @Column('integer')
  sourceId: number;

  /** A `Snapshot`, as JSON. */
  @Column('text')
  snapshot: string;
}
