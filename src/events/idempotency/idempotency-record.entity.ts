import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../../common/digest';

@Entity('idempotency_keys')
export class IdempotencyRecord {
  /** Of the caller and their key. */
  @PrimaryColumn('varchar', { length: DIGEST_LENGTH })
  digest: string;

  @Column('varchar', { length: DIGEST_LENGTH })
  requestDigest: string;

  /** So that it is erased with them. */
  @Column('integer', { nullable: true })
  personId: number | null;

  @Index('idempotency_keys_by_expiry')
  @Column('bigint')
  expiresAt: number;

  @Column('text')
  response: string;
}
