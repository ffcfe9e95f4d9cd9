import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';

/**
 * A request to sign in that has not been used yet. It holds HMACs under `AUTH_SECRET`, because an address or
 * eight digits could be guessed from a plain digest. Rows from before keys existed have nulls.
 */
@Entity('sign_in_codes')
export class SignInCode {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  @Index('sign_in_codes_by_address')
  @Column('varchar', { length: 43 })
  addressMac: string;

  @Index('sign_in_codes_by_client')
  @Column('varchar', { length: 43 })
  clientMac: string;

  /** The address or mailbox whose limit the request counts against. Null if its mail could not be sent. */
  @Index('sign_in_codes_by_limit')
  @Column('varchar', { length: 43, nullable: true })
  limitMac: string | null;

  @Column('varchar', { length: 43 })
  codeMac: string;

  @Index('sign_in_codes_by_key')
  @Column('varchar', { length: 43, nullable: true })
  keyMac: string | null;

  /** The address, the key and the intent, encrypted. */
  @Column('text', { nullable: true })
  sealed: string | null;

  @Column('bigint')
  createdAt: number;

  /** At 0 the code no longer works. Wrong tries never invalidate the key. */
  @Column('integer')
  triesLeft: number;
}
