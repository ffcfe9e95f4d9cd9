import { Migration, type Schema } from './schema';

export class Webhooks1797910000004 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'webhooks',
      columns: [
        schema.column('id', { type: 'integer', primary: true, generated: 'increment' }),
        schema.column('url', { type: 'text' }),
        schema.column('types', { type: 'simple-array', nullable: true }),
        schema.column('format', { type: 'varchar', length: '16' }),
        schema.column('secret', { type: 'varchar', length: '64' }),
        schema.column('is_enabled', { type: 'integer' }),
        schema.column('delivered_at', { type: 'bigint', nullable: true }),
        schema.column('error', { type: 'text', nullable: true }),
        schema.column('failures', { type: 'integer', default: 0 }),
        schema.column('refusals', { type: 'integer', default: 0 }),
        schema.column('failing_since', { type: 'bigint', nullable: true }),
        schema.column('retry_at', { type: 'bigint', nullable: true }),
      ],
    });
  }
}
