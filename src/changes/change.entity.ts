import { Column, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { ChangeType } from './change';

/** A change outlives its event, so it has no foreign keys. */
export abstract class ChangeRow {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Column('varchar', { length: 24 })
  type: ChangeType;

  @Column('integer')
  eventId: number;

  @Column('bigint')
  at: number;

  @Column('integer', { nullable: true })
  actorId: number | null;

  @Column('integer', { nullable: true })
  personId: number | null;

  /** JSON. */
  @Column('text', { nullable: true })
  details: string | null;
}

/** One writer at a time assigns the ids of the log, so they become visible in order. */
@Entity('changes')
@Index('changes_by_actor', ['actorId'])
@Index('changes_by_person', ['personId'])
export class LoggedChange extends ChangeRow {}

/** On a server, ids commit out of order. So a change waits here, until it is moved to the log. */
@Entity('pending_changes')
export class PendingChange extends ChangeRow {}

/** This table has one row, which a transaction locks before it moves or prunes changes. */
@Entity('log_state')
export class LogState {
  @PrimaryColumn('integer')
  id: number;

  @Column('integer')
  lastPrunedNumber: number;

  @Column('bigint')
  lastPrunedAt: number;
}
