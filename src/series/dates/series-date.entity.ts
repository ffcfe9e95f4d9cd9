import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CodingEvent } from '../../events/event.entity';
import { Series } from '../series.entity';

/** A day on which a series has made an event. Its key keeps a date from being made twice. */
@Entity('series_dates')
export class SeriesDate {
  @ForeignKey(() => Series, { name: 'series_dates_series', onDelete: 'CASCADE' })
  @PrimaryColumn('integer')
  seriesId: number;

  @PrimaryColumn('integer')
  day: number;

  /** Null once someone has deleted the event. The row stays, so that the date does not come back. */
  @Index('series_dates_by_event')
  @ForeignKey(() => CodingEvent, { name: 'series_dates_event', onDelete: 'SET NULL' })
  @Column('integer', { nullable: true })
  eventId: number | null;

  /** Set when the series has cancelled the event because the rule no longer has its day. */
  @Column('integer', { default: 0 })
  isDropped: 0 | 1;
}
