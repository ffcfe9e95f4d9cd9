import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { ChangeType } from '../changes/change';

export const FORMATS = ['standard', 'slack', 'discord'] as const;

export type WebhookFormat = (typeof FORMATS)[number];

@Entity('webhooks')
export class Webhook {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** A secret: whoever knows a chat's address can post to it. */
  @Column('text')
  url: string;

  /** Null for all, also those that a later release adds. */
  @Column('simple-array', { nullable: true })
  types: ChangeType[] | null;

  @Column('varchar', { length: 16 })
  format: WebhookFormat;

  @Column('varchar', { length: 64 })
  secret: string;

  @Column('integer')
  isEnabled: 0 | 1;

  @Column('bigint', { nullable: true })
  deliveredAt: number | null;

  @Column('text', { nullable: true })
  error: string | null;

  /** Of the change that is next, and of those the ones that the receiver called bad. */
  @Column('integer', { default: 0 })
  failures: number;

  @Column('integer', { default: 0 })
  refusals: number;

  @Column('bigint', { nullable: true })
  failingSince: number | null;

  @Column('bigint', { nullable: true })
  retryAt: number | null;
}

export const NOT_FAILING = { failures: 0, refusals: 0, failingSince: null, retryAt: null };

export const followerNameOf = (id: number): string => `webhook:${id}`;
