import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { MAX_NAME_LENGTH } from './tag-name';

@Entity('tags')
export class Tag {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Column('varchar', { length: MAX_NAME_LENGTH })
  name: string;

  /**
   * Two names are the same tag if this value is equal. It is longer than `name`, because folding can turn one
   * character into several.
   */
  @Index('tags_by_name', { unique: true })
  @Column('varchar', { length: 240 })
  foldedName: string;
}
