import { Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Tag } from '../../tags/tag.entity';
import { CodingEvent } from '../event.entity';

/** The tag comes first in the key, so that a tag's events can be read in order. */
@Entity('event_tags')
@Index('event_tags_by_event', ['eventId', 'tagId'])
export class EventTag {
  @ForeignKey(() => Tag, { name: 'event_tags_tag', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  tagId: number;

  @ForeignKey(() => CodingEvent, { name: 'event_tags_event', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  eventId: number;
}
