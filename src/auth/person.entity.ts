import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../common/digest';

export const STANDINGS = ['ordinary', 'trusted', 'suspended'] as const;

export type Standing = (typeof STANDINGS)[number];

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

  @Column('integer', { default: 0 })
  isEmailUnverified: 0 | 1;

  @Column('varchar', { length: 16, default: 'ordinary' })
  standing: Standing;

  /** In seconds, as a token's `iat` is. */
  @Column('bigint', { nullable: true })
  tokensRevokedAt: number | null;

  /** When the name or the address was last set, in seconds. Older tokens change neither. */
  @Column('bigint', { nullable: true })
  detailsAsOf: number | null;
}

export function usernameOf({ id, name }: Pick<Person, 'id' | 'name'>): string {
  return name ?? `user-${id}`;
}
