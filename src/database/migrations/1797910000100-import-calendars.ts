import { Migration, type Schema } from './schema';

export class ImportCalendars1797910000100 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.addColumns('import_origins', [
      { name: 'calendar', type: 'varchar', length: '32', isNullable: true },
      { name: 'importer_id', type: 'integer', isNullable: true },
      { name: 'importer_role', type: 'varchar', length: '8', isNullable: true },
      { name: 'likeness', type: 'integer', isNullable: true },
      { name: 'revision', type: 'integer', isNullable: true },
      { name: 'cancelled_at_edit', type: 'integer', isNullable: true },
    ]);
    await schema.addIndex('import_origins', {
      name: 'import_origins_by_likeness',
      columnNames: ['likeness'],
    });
  }
}
