import { DefaultNamingStrategy, getMetadataArgsStorage, type Table } from 'typeorm';
import { snakeCase } from 'typeorm/util/StringUtils';

/** Columns are in snake case, which needs no quotes in any dialect, and constraints have one name on all three. */
export class PortableNames extends DefaultNamingStrategy {
  constructor() {
    super();
    // A given name is converted too.
    // TypeORM compares it with the converted names, and would otherwise add a second column.
    for (const column of getMetadataArgsStorage().joinColumns)
      if (column.name) Object.assign(column, { name: snakeCase(column.name) });
  }

  override columnName(property: string, customName: string | undefined, prefixes: string[]): string {
    return snakeCase(super.columnName(property, customName ?? '', prefixes));
  }

  override joinColumnName(relation: string, referencedColumn: string): string {
    return snakeCase(super.joinColumnName(relation, referencedColumn));
  }

  override joinTableColumnName(table: string, property: string, column?: string): string {
    return snakeCase(super.joinTableColumnName(table, property, column));
  }

  /** MySQL keeps a unique constraint as an index. */
  override uniqueConstraintName(table: Table | string, columns: string[]): string {
    return this.indexName(table, columns);
  }
}
