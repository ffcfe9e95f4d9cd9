import { Migration, type Schema } from './schema';

export class WebhookGaps1798100000400 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.addColumns('webhooks', [schema.column('has_gap', { type: 'integer', default: 0 })]);
  }
}
