import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';

/** How long a row counts against the limits. */
export const HOUR_MS = 3_600_000;

/** Holds only HMACs under `AUTH_SECRET`: eight digits, or an address, would be guessed from a plain digest. */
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

  @Column('varchar', { length: 43 })
  codeMac: string;

  @Column('bigint')
  createdAt: number;

  /** None once it has been used. */
  @Column('integer')
  triesLeft: number;
}
