import { Column, Entity, PrimaryColumn } from 'typeorm';

/** One lease. A follower of the log also keeps its position here. */
@Entity('follower_state')
export class LeaseState {
  @PrimaryColumn('varchar', { length: 100 })
  name: string;

  /** For a follower of the log, the number of the last change that the follower has handled. */
  @Column('integer')
  position: number;

  @Column('varchar', { length: 36, nullable: true })
  leasedTo: string | null;

  @Column('bigint')
  leasedUntil: number;
}
