import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('follower_state')
export class FollowerState {
  @PrimaryColumn('varchar', { length: 100 })
  name: string;

  /** The number of the last change that it has dealt with. */
  @Column('integer')
  position: number;

  @Column('varchar', { length: 36, nullable: true })
  leasedTo: string | null;

  @Column('bigint')
  leasedUntil: number;
}
