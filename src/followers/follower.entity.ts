import { Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { Person } from '../core';

/** A person who has asked to hear of new events. */
@Entity('followers')
export class Follower {
  @ForeignKey(() => Person, { name: 'followers_person', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  personId: number;
}
