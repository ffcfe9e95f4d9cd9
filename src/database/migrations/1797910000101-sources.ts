import { ID, Migration, reference, type Schema } from './schema';

export class Sources1797910000101 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'sources',
      columns: [
        ID,
        { name: 'url', type: 'text' },
        { name: 'url_digest', type: 'varchar', length: '32' },
        { name: 'tags', type: 'text' },
        { name: 'edits', type: 'integer', default: 0 },
        { name: 'checked_at', type: 'varchar', length: '24', isNullable: true },
        { name: 'error', type: 'text', isNullable: true },
        { name: 'report', type: 'text', isNullable: true },
        { name: 'conditions', type: 'text', isNullable: true },
        { name: 'entries', type: 'integer', isNullable: true },
        { name: 'read_at', type: 'bigint', default: 0 },
        { name: 'period_start', type: 'bigint', default: 0 },
        { name: 'not_before', type: 'bigint', default: 0 },
        { name: 'lease_id', type: 'varchar', length: '36', isNullable: true },
        { name: 'leased_until', type: 'bigint', default: 0 },
      ],
      indices: [{ name: 'sources_by_url', columnNames: ['url_digest'], isUnique: true }],
    });
    await schema.createTable({
      name: 'source_entries',
      columns: [
        { name: 'event_id', type: 'integer', isPrimary: true },
        { name: 'source_id', type: 'integer' },
        { name: 'snapshot', type: 'text' },
      ],
      indices: [{ name: 'source_entries_by_source', columnNames: ['source_id'] }],
      foreignKeys: [reference('source_entries_source', 'source_id', 'sources', 'CASCADE')],
    });
  }
}
