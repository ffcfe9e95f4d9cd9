import { Column, CreateDateColumn, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';
import { CodingEvent } from '../../../src/events/event.entity';

@Entity('venues')
export class Venue {
  @PrimaryGeneratedColumn()
  id: number;

  @Column({ length: 100, unique: true })
  name: string;

  @Column()
  seats: number;

  @Column({ default: false })
  isStepFree: boolean;

  @ManyToOne(() => CodingEvent, { onDelete: 'SET NULL' })
  event?: CodingEvent;

  @Column({ type: 'integer', nullable: true })
  eventId: number | null;

  @CreateDateColumn()
  createdAt: Date;
}
