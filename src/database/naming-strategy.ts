import { DefaultNamingStrategy, getMetadataArgsStorage, type Table } from 'typeorm';
import { snakeCase } from 'typeorm/util/StringUtils';

/**
 * Columns are in snake case, which needs no quotes in any dialect. A constraint has the same name on all three
 * databases.
 */
export class PortableNames extends DefaultNamingStrategy {
  constructor() {
    super();
    // A join column's explicit name is converted too. TypeORM compares that name with the converted column names, and
    // would otherwise add a second column.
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
