import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { CHANGE_TYPES, type ChangeType } from '../../changes/change';
import { FORMATS, type Webhook, type WebhookFormat } from '../webhook.entity';

@ApiSchema({ name: 'Webhook' })
export class WebhookDto {
  @ApiProperty({ type: 'integer', description: 'Never used again.', example: 1 })
  id: number;

  @ApiProperty({
    description: 'Only the origin, except in the answer that creates the webhook.',
    example: 'https://example.com',
  })
  url: string;

  @ApiProperty({ enum: CHANGE_TYPES, isArray: true, description: 'The changes that it posts.' })
  types: ChangeType[];

  @ApiProperty({ enum: FORMATS, description: 'The shape of what it posts.' })
  format: WebhookFormat;

  @ApiProperty({ description: "A 410, a chat's 404, or three days of failure makes it false." })
  enabled: boolean;

  @ApiProperty({ format: 'date-time', description: 'When a receiver last took a change.' })
  deliveredAt: string | null;

  @ApiProperty({
    description: 'Why it is failing or disabled, or that it has missed changes. Any PATCH clears it.',
    example: null,
  })
  error: string | null;
}

@ApiSchema({ name: 'CreatedWebhook' })
export class CreatedWebhookDto extends WebhookDto {
  @ApiProperty({ description: 'For checking signatures, by Standard Webhooks. It is shown only now.' })
  secret: string;
}

@ApiSchema({ name: 'WebhookTest' })
export class WebhookTestDto {
  @ApiProperty({ type: 'integer', description: "The receiver's status. Null if it gave none.", example: 200 })
  status: number | null;

  @ApiProperty({ description: 'The start of its answer.', example: 'ok' })
  body: string;

  @ApiProperty({ description: 'Why this would not count as delivered.', example: null })
  error: string | null;
}

const GAP = 'changes were pruned before they could be posted, so it goes on at the oldest that is still kept';

export function toWebhookDto(webhook: Webhook): WebhookDto {
  const { id, url, types, format, isEnabled, deliveredAt, error, hasGap } = webhook;
  return {
    id,
    url: new URL(url).origin,
    types: types ?? [...CHANGE_TYPES],
    format,
    enabled: isEnabled === 1,
    deliveredAt: deliveredAt === null ? null : new Date(deliveredAt).toISOString(),
    error: [error, hasGap && GAP].filter(Boolean).join('; ') || null,
  };
}
