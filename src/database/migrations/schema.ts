import {
  type ColumnOptions,
  type EntityMetadata,
  type QueryRunner,
  Table,
  TableColumn,
  type TableColumnOptions,
  TableForeignKey,
  type TableForeignKeyOptions,
  TableIndex,
  type TableIndexOptions,
  type TableOptions,
  TableUnique,
  type TableUniqueOptions,
} from 'typeorm';
import type { ColumnMode } from 'typeorm/metadata-args/types/ColumnMode';
import { ColumnMetadata } from 'typeorm/metadata/ColumnMetadata';
import { TableUtils } from 'typeorm/schema-builder/util/TableUtils';

// Released migrations call this file: add to it, but never change what it does.

export const ID: TableColumnOptions = {
  name: 'id',
  type: 'integer',
  isPrimary: true,
  isGenerated: true,
  generationStrategy: 'increment',
};

/** TypeORM's schema API, with steps that are safe to run again and text that is the same on every database. */
export class Schema {
  constructor(private readonly runner: QueryRunner) {}

  async createTable(options: TableOptions): Promise<void> {
    const columns = options.columns?.map((column) => this.portable(column));
    await this.runner.createTable(new Table({ ...options, columns }), true);
  }

  async addColumns(table: string, columns: TableColumnOptions[]): Promise<void> {
    const existing = await this.runner.getTable(table);
    const missing = columns.filter(({ name }) => !existing?.findColumnByName(name));
    if (missing.length === 0) return;
    await this.runner.addColumns(
      table,
      missing.map((column) => new TableColumn(this.portable(column))),
    );
  }

  async addIndex(table: string, index: TableIndexOptions & { name: string }): Promise<void> {
    const existing = await this.runner.getTable(table);
    if (existing?.indices.some(({ name }) => name === index.name)) return;
    await this.runner.createIndex(table, new TableIndex(index));
  }

  async addForeignKey(table: string, key: TableForeignKeyOptions & { name: string }): Promise<void> {
    const existing = await this.runner.getTable(table);
    if (existing?.foreignKeys.some(({ name }) => name === key.name)) return;
    await this.runner.createForeignKey(table, new TableForeignKey(key));
  }

  async addUnique(table: string, unique: TableUniqueOptions & { name: string }): Promise<void> {
    // MySQL keeps a unique constraint as an index.
    if (this.runner.connection.options.type === 'mysql')
      return this.addIndex(table, { ...unique, isUnique: true });
    const existing = await this.runner.getTable(table);
    if (existing?.uniques.some(({ name }) => name === unique.name)) return;
    await this.runner.createUniqueConstraint(table, new TableUnique(unique));
  }

  async dropColumn(table: string, name: string): Promise<void> {
    if (await this.runner.hasColumn(table, name)) await this.runner.dropColumn(table, name);
  }

  async dropIndex(table: string, name: string): Promise<void> {
    const existing = await this.runner.getTable(table);
    if (existing?.indices.some((index) => index.name === name)) await this.runner.dropIndex(table, name);
  }

  async dropForeignKey(table: string, name: string): Promise<void> {
    const existing = await this.runner.getTable(table);
    if (existing?.foreignKeys.some((key) => key.name === name)) await this.runner.dropForeignKey(table, name);
  }

  /** A column as `@Column()` would declare it, in the type that TypeORM gives it on this database. */
  column(
    name: string,
    { mode = 'regular', ...options }: ColumnOptions & { mode?: ColumnMode },
  ): TableColumnOptions {
    const { connection } = this.runner;
    const args = { target: Object, propertyName: name, mode, options };
    const entityMetadata = { uniques: [], indices: [] } as unknown as EntityMetadata;
    const column = new ColumnMetadata({ connection, entityMetadata, args });
    Object.assign(column, { databaseName: name, isGenerated: Boolean(options.generated) });
    if (options.generated) column.generationStrategy = options.generated === 'uuid' ? 'uuid' : 'increment';
    const made = TableUtils.createTableColumnOptions(column, connection.driver);
    if (connection.options.type !== 'mysql') return made;
    // TypeORM knows the length of a UUID only from the key that it refers to.
    if (options.type === 'uuid' && made.type === 'varchar') return { ...made, length: '36' };
    return made.type === 'mediumtext' ? { ...made, type: 'text' } : made;
  }

  /**
   * Makes text compare byte for byte on MySQL, whose default may be latin1,
   * and may treat accented letters or all emoji as equal.
   */
  private portable(column: TableColumnOptions): TableColumnOptions {
    if (this.runner.connection.options.type !== 'mysql' || !['text', 'varchar'].includes(column.type))
      return column;
    return {
      ...column,
      type: column.type === 'text' ? 'mediumtext' : column.type,
      charset: 'utf8mb4',
      collation: 'utf8mb4_bin',
    };
  }
}

export function reference(
  name: string,
  column: string,
  table: string,
  onDelete: 'CASCADE' | 'SET NULL',
): TableForeignKeyOptions & { name: string } {
  const target = { referencedTableName: table, referencedColumnNames: ['id'] };
  // `onUpdate` is spelled out, because MariaDB's default
  // is RESTRICT while TypeORM's entities expect NO ACTION.
  return { name, columnNames: [column], ...target, onDelete, onUpdate: 'NO ACTION' };
}

/**
 * A migration cannot be undone, because that would drop what users have stored since.
 * Restore a backup to go back.
 */
export abstract class Migration {
  protected abstract change(schema: Schema, runner: QueryRunner): Promise<void>;

  up(runner: QueryRunner): Promise<void> {
    return this.change(new Schema(runner), runner);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('migrations are not undone; restore a backup'));
  }
}
