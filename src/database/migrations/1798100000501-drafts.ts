import { ID, Migration, reference, type Schema } from './schema';

export class Drafts1798100000501 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'drafts',
      columns: [
        ID,
        { name: 'author_id', type: 'integer', isNullable: true },
        { name: 'is_by_admin', type: 'integer' },
        { name: 'fields', type: 'text' },
        { name: 'created_at', type: 'varchar', length: '24' },
        { name: 'updated_at', type: 'varchar', length: '24' },
      ],
    });
    await schema.addIndex('drafts', { name: 'drafts_by_author', columnNames: ['author_id', 'id'] });
    await schema.addForeignKey('drafts', reference('drafts_author', 'author_id', 'people', 'CASCADE'));
  }
}
