import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../../common/digest';

@Entity('idempotency_keys')
export class IdempotencyRecord {
  /** A digest of the caller's id and their key. */
  @PrimaryColumn('varchar', { length: DIGEST_LENGTH })
  digest: string;

  @Column('varchar', { length: DIGEST_LENGTH })
  requestDigest: string;

  /** Stored so that the record can be deleted when the person is erased. */
  @Column('integer', { nullable: true })
  personId: number | null;

  @Index('idempotency_keys_by_expiry')
  @Column('bigint')
  expiresAt: number;

  @Column('text')
  response: string;
}
