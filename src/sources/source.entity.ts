import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { DIGEST_LENGTH } from '../common/digest';

/** The address of a calendar that is imported again and again. Times are in milliseconds. */
@Entity('sources')
export class Source {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** The address as it was given. It may be a secret. */
  @Column('text')
  url: string;

  /** A digest of the address that is fetched, so that two spellings of it are one source. */
  @Index('sources_by_url', { unique: true })
  @Column('varchar', { length: DIGEST_LENGTH })
  urlDigest: string;

  /** A JSON array of names. */
  @Column('text')
  tags: string;

  @Column('text', { nullable: true })
  userAgent: string | null;

  /** Counts the admins' changes. A fetch that began before such a change does not store its outcome. */
  @Column('integer', { default: 0 })
  edits: number;

  @Column('varchar', { length: 24, nullable: true })
  checkedAt: string | null;

  @Column('text', { nullable: true })
  error: string | null;

  /** The report of the last fetch that succeeded, as JSON. */
  @Column('text', { nullable: true })
  report: string | null;

  /** The headers that make the next fetch conditional, as JSON. */
  @Column('text', { nullable: true })
  conditions: string | null;

  /** How many entries the calendar had. */
  @Column('integer', { nullable: true })
  entries: number | null;

  /** When the whole calendar was last downloaded. */
  @Column('bigint', { default: 0 })
  readAt: number;

  /** The next fetch is due `SOURCE_REFRESH_MINUTES` after this time. */
  @Column('bigint', { default: 0 })
  periodStart: number;

  /** The earliest time for the next fetch, from the server's `Retry-After`. */
  @Column('bigint', { default: 0 })
  notBefore: number;
}
