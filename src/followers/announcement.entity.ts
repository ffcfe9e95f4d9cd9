import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CodingEvent } from '../core';

/** Records that an event has been announced, which may happen only once. */
@Entity('announcements')
export class Announcement {
  @ForeignKey(() => CodingEvent, { name: 'announcements_event', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  eventId: number;

  @Column('varchar', { length: 24 })
  announcedAt: string;
}
