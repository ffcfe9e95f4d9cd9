import { ID, Migration, reference, type Schema } from '../../../src/database/migrations/schema';

export class Venues1800000000001 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'venues',
      columns: [
        ID,
        schema.column('name', { type: String, length: 100 }),
        schema.column('seats', { type: Number }),
        schema.column('is_step_free', { type: Boolean, default: false }),
        schema.column('event_id', { type: 'integer', nullable: true }),
        { name: 'created_at', type: 'timestamp', default: 'CURRENT_TIMESTAMP' },
      ],
      foreignKeys: [reference('venues_event', 'event_id', 'events', 'SET NULL')],
    });
  }
}
