import type { QueryRunner } from 'typeorm';
import { Migration, type Schema } from './schema';

export class SourceUserAgent1798100000101 extends Migration {
  protected async change(schema: Schema, runner: QueryRunner): Promise<void> {
    await schema.addColumns('sources', [{ name: 'user_agent', type: 'text', isNullable: true }]);
    // A source's lease is now a row among all other leases.
    await schema.dropColumn('sources', 'lease_id');
    await schema.dropColumn('sources', 'leased_until');
    // The next fetch must bring the whole calendar, so that its events are corrected under the new rules.
    await runner.query('UPDATE sources SET conditions = NULL');
  }
}
