import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { CodingEvent } from '../../events/event.entity';
import type { QuestionDto } from '../dto/signup.dto';
import { SeriesOwner } from './series-owner.entity';

/** The questions and the private note of either one event or one series. */
@Entity('signups')
export class Signup {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('signups_by_event', { unique: true })
  @ForeignKey(() => CodingEvent, { name: 'signups_event', onDelete: 'CASCADE' })
  @Column('integer', { nullable: true })
  eventId: number | null;

  @Index('signups_by_series', { unique: true })
  @ForeignKey(() => SeriesOwner, { name: 'signups_series', onDelete: 'CASCADE' })
  @Column('integer', { nullable: true })
  seriesId: number | null;

  @Column('text', { nullable: true })
  note: string | null;

  @Column('simple-json')
  questions: QuestionDto[];
}
