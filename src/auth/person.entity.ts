import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../common/digest';

@Entity('people')
export class Person {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('people_by_identity', { unique: true })
  @Column('varchar', { length: DIGEST_LENGTH })
  identityDigest: string;

  @Column('text', { nullable: true })
  name: string | null;

  @Column('text', { nullable: true })
  email: string | null;
}

export function usernameOf({ id, name }: Pick<Person, 'id' | 'name'>): string {
  return name ?? `user-${id}`;
}
