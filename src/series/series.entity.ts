import { Column, Entity, ForeignKey, Index, JoinTable, ManyToMany, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';
import { EventContent } from '../events/event.entity';
import { Tag } from '../tags/tag.entity';
import type { SeriesField } from './series-fields';

/** The template for a series' dates. If a field is missing here, see docs/adding-a-field.md. */
@Entity('series')
export class Series extends EventContent implements Record<SeriesField, unknown> {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Column('varchar', { length: 8, nullable: true })
  joinFrom: string | null;

  @Column('varchar', { length: 8, nullable: true })
  joinUntil: string | null;

  @Column('text')
  repeat: string;

  @ManyToMany(() => Tag, { eager: true })
  @JoinTable({ name: 'series_tags' })
  tags: Tag[];

  @Index('series_by_owner')
  @ForeignKey(() => Person, { name: 'series_owner', onDelete: 'SET NULL' })
  @Column('integer', { nullable: true })
  ownerId: number | null;

  /** The day on which dates were last added, counted from 1970-01-01. */
  @Column('integer')
  filledOn: number;
}
