import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { MAX_NAME_LENGTH } from './tag-name';

@Entity('tags')
export class Tag {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Column('varchar', { length: MAX_NAME_LENGTH })
  name: string;

  /** What makes two names one tag. Folding can turn one character into several. */
  @Index('tags_by_name', { unique: true })
  @Column('varchar', { length: 240 })
  foldedName: string;
}
