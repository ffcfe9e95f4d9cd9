import { Column, Entity, PrimaryColumn } from 'typeorm';

/**
 * The two columns of a series that signups read. Declaring them here keeps `series/` and `members/` independent,
 * so that either can be deleted. The table remains in both cases, because migrations stay.
 */
@Entity('series', { synchronize: false })
export class SeriesOwner {
  @PrimaryColumn('integer')
  id: number;

  @Column('integer', { nullable: true })
  ownerId: number | null;
}
