import { ID, Migration, type Schema } from '../../../src/database/migrations/schema';

export class Venues1800000000000 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({ name: 'venues', columns: [ID, { name: 'name', type: 'text' }] });
  }
}
