import { ID, Migration, reference, type Schema } from './schema';

export class Signups1798100000600 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'signups',
      columns: [
        ID,
        { name: 'event_id', type: 'integer', isNullable: true },
        { name: 'series_id', type: 'integer', isNullable: true },
        { name: 'note', type: 'text', isNullable: true },
        { name: 'questions', type: 'text' },
      ],
      indices: [
        { name: 'signups_by_event', columnNames: ['event_id'], isUnique: true },
        { name: 'signups_by_series', columnNames: ['series_id'], isUnique: true },
      ],
      foreignKeys: [
        reference('signups_event', 'event_id', 'events', 'CASCADE'),
        reference('signups_series', 'series_id', 'series', 'CASCADE'),
      ],
    });
    await schema.addColumns('memberships', [
      { name: 'answers', type: 'text', isNullable: true },
      { name: 'arrived_at', type: 'varchar', length: '24', isNullable: true },
      { name: 'revisions', type: 'integer', default: 0 },
      { name: 'revised_at', type: 'bigint', isNullable: true },
    ]);
  }
}
