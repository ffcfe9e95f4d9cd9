import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Change, ChangeType } from '../changes/change';

export const FORMATS = ['standard', 'slack', 'discord'] as const;

export type WebhookFormat = (typeof FORMATS)[number];

@Entity('webhooks')
export class Webhook {
  @PrimaryGeneratedColumn({ type: 'integer' })
  id: number;

  /** A secret: whoever knows a chat's address can post to it. */
  @Column('text')
  url: string;

  /** Null means all types, including any that a later release adds. */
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

  /** Changes were pruned before the webhook got them. Unlike `error`, this outlasts later failures and deliveries. */
  @Column('integer', { default: 0 })
  hasGap: 0 | 1;

  /** How often posting the next change has failed. */
  @Column('integer', { default: 0 })
  failures: number;

  /** How many of those failures were answers that blame the change itself. */
  @Column('integer', { default: 0 })
  refusals: number;

  /** The time of the first failure, moved forward by any time for which the service was off. */
  @Column('bigint', { nullable: true })
  failingSince: number | null;

  @Column('bigint', { nullable: true })
  retryAt: number | null;
}

export const NOT_FAILING = { failures: 0, refusals: 0, failingSince: null, retryAt: null };

export const wantedBy = ({ types }: Webhook, changes: Change[]): Change[] =>
  changes.filter(({ type }) => types?.includes(type) ?? true);

export const followerNameOf = (id: number): string => `webhook:${id}`;
