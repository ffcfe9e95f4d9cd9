import type { QueryRunner } from 'typeorm';
import { ID, Migration, type Schema } from './schema';

export class Changes1797910000002 extends Migration {
  protected async change(schema: Schema, runner: QueryRunner): Promise<void> {
    for (const name of ['changes', 'pending_changes']) {
      await schema.createTable({
        name,
        columns: [
          ID,
          { name: 'type', type: 'varchar', length: '24' },
          { name: 'event_id', type: 'integer' },
          { name: 'at', type: 'bigint' },
          { name: 'actor_id', type: 'integer', isNullable: true },
          { name: 'person_id', type: 'integer', isNullable: true },
          { name: 'details', type: 'text', isNullable: true },
        ],
      });
    }
    await schema.createTable({
      name: 'log_state',
      columns: [
        { name: 'id', type: 'integer', isPrimary: true },
        { name: 'last_pruned_number', type: 'integer' },
        { name: 'last_pruned_at', type: 'bigint' },
      ],
    });
    if ((await runner.manager.query<unknown[]>('SELECT id FROM log_state')).length === 0)
      await runner.query('INSERT INTO log_state (id, last_pruned_number, last_pruned_at) VALUES (1, 0, 0)');
    await schema.createTable({
      name: 'follower_state',
      columns: [
        { name: 'name', type: 'varchar', length: '100', isPrimary: true },
        { name: 'position', type: 'integer' },
        { name: 'leased_to', type: 'varchar', length: '36', isNullable: true },
        { name: 'leased_until', type: 'bigint' },
      ],
    });
  }
}
