import { Column, Entity, ForeignKey, Index, JoinTable, ManyToMany, PrimaryGeneratedColumn } from 'typeorm';
import { Person } from '../auth/person.entity';
import { Tag } from '../tags/tag.entity';

/** The template of its dates, which are ordinary events. */
@Entity('series')
export class Series {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Column('text')
  title: string;

  @Column('text')
  description: string;

  @Column('varchar', { length: 64 })
  date: string;

  @Column('varchar', { length: 64, nullable: true })
  endDate: string | null;

  @Column('varchar', { length: 64, nullable: true })
  timeZone: string | null;

  @Column('text', { nullable: true })
  location: string | null;

  @Column('text', { nullable: true })
  url: string | null;

  @Column('integer', { nullable: true })
  capacity: number | null;

  @Column('varchar', { length: 8, nullable: true })
  joinUntil: 'start' | null;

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
