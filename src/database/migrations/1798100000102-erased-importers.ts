import type { QueryRunner } from 'typeorm';
import { Migration, type Schema } from './schema';

/** Removes the ids of people who are already erased from `import_origins`. */
export class ErasedImporters1798100000102 extends Migration {
  protected async change(_schema: Schema, runner: QueryRunner): Promise<void> {
    const erased = (await runner.query(
      'SELECT DISTINCT importer_id AS id FROM import_origins WHERE importer_id IS NOT NULL AND importer_id NOT IN (SELECT id FROM people)',
    )) as { id: number }[];
    for (const { id } of erased) {
      await runner.query(`UPDATE import_origins SET calendar = 'erased' WHERE calendar = 'unnamed:${id}'`);
      await runner.query(`UPDATE import_origins SET importer_id = NULL WHERE importer_id = ${id}`);
    }
  }
}
