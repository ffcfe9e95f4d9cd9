import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { JsonColumn, Person } from '../core';
import type { SaveDraftDto } from './dto/save-draft.dto';

/** Drafts have a table of their own, so no list, feed or cache of events can show one. */
@Entity('drafts')
@Index('drafts_by_author', ['authorId', 'id'])
export class Draft {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** Null in open mode. */
  @ForeignKey(() => Person, { name: 'drafts_author', onDelete: 'CASCADE' })
  @Column('integer', { nullable: true })
  authorId: number | null;

  /**
   * This is stored because only a token says who is an admin, and the author's token is not available when someone else
   * publishes the draft.
   */
  @Column('integer')
  isByAdmin: 0 | 1;

  /** The fields that have a value, as they passed validation. */
  @JsonColumn()
  fields: SaveDraftDto;

  @Column('varchar', { length: 24 })
  createdAt: string;

  @Column('varchar', { length: 24 })
  updatedAt: string;
}
