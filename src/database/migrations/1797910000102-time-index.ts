import { Migration, type Schema } from './schema';

/** With these two columns, the index alone says what is still to come and what is cancelled. */
export class TimeIndex1797910000102 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.dropIndex('events', 'events_by_time');
    await schema.addIndex('events', {
      name: 'events_by_time',
      columnNames: ['span', 'starts_at', 'id', 'ends_at', 'first_day', 'last_day', 'day_ends_at', 'status'],
    });
  }
}
