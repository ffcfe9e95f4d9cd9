import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Followers of the log were the first to have leases, which gave the table its name. */
@Entity('follower_state')
export class LeaseState {
  @PrimaryColumn('varchar', { length: 100 })
  name: string;

  /** For a follower of the log, the number of the last change that it has dealt with. */
  @Column('integer')
  position: number;

  @Column('varchar', { length: 36, nullable: true })
  leasedTo: string | null;

  @Column('bigint')
  leasedUntil: number;
}
