import { Migration, type Schema } from './schema';

export class People1798100000301 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.addColumns('people', [{ name: 'details_as_of', type: 'bigint', isNullable: true }]);
    await schema.addIndex('changes', { name: 'changes_by_actor', columnNames: ['actor_id'] });
    await schema.addIndex('changes', { name: 'changes_by_person', columnNames: ['person_id'] });
  }
}
