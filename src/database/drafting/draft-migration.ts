import { inspect } from 'node:util';
import { type DataSource, type EntityMetadata, Table } from 'typeorm';
import type { ColumnMetadata } from 'typeorm/metadata/ColumnMetadata';
import { tableNames } from '../catalog';

/** The steps of a migration, by the order in which they must run. */
interface Steps {
  first: string[];
  tables: string[];
  indices: string[];
  keys: string[];
  last: string[];
}

/** Text that `code()` writes out unchanged, without quotes. */
class Code {
  constructor(private readonly text: string) {}
  [inspect.custom] = (): string => this.text;
}

const code = (value: unknown): string => inspect(value, { depth: 9, breakLength: 100, maxArrayLength: null });
const step = (method: string, ...values: unknown[]): string =>
  `await schema.${method}(${values.map(code).join(', ')});`;

/**
 * The `Schema` calls that bring a migrated SQLite database to what the entities declare.
 * A change that may lose data is only described, in a line that keeps the migration from building.
 */
export async function draftSteps(dataSource: DataSource): Promise<string[]> {
  const stored = await dataSource.createQueryRunner().getTables(await tableNames(dataSource.manager));
  const steps: Steps = { first: [], tables: [], indices: [], keys: [], last: [] };
  // An entity with `synchronize: false` only reads part of a table that another entity defines.
  const entities = dataSource.entityMetadatas.filter(
    ({ tableType, synchronize }) => synchronize && ['regular', 'junction'].includes(tableType),
  );
  for (const entity of entities) {
    const table = stored.find(({ name }) => name === entity.tableName);
    if (table) compareColumns(entity, table, steps);
    else
      steps.tables.push(
        step('createTable', { name: entity.tableName, columns: entity.columns.map(declare) }),
      );
    compareIndices(entity, table ?? new Table(), steps);
    compareForeignKeys(entity, table ?? new Table(), steps);
  }
  return [steps.first, steps.tables, steps.indices, steps.keys, steps.last].flat();
}

function compareColumns(entity: EntityMetadata, table: Table, steps: Steps): void {
  const added = entity.columns.filter(({ databaseName }) => !table.findColumnByName(databaseName));
  if (added.length > 0) steps.tables.push(step('addColumns', table.name, added.map(declare)));
  for (const { databaseName, isNullable, default: fallback } of added) {
    if (!isNullable && fallback === undefined)
      steps.last.push(
        decide(
          `the rows that exist have no ${table.name}.${databaseName}; give it a default, or make it nullable`,
        ),
      );
  }
  for (const { databaseName } of entity.connection.driver.findChangedColumns(table.columns, entity.columns))
    steps.last.push(
      decide(
        `${table.name}.${databaseName} has changed; add a new column, copy the values, and drop the old`,
      ),
    );
  for (const { name } of table.columns.filter((column) => !entity.findColumnWithDatabaseName(column.name)))
    steps.last.push(
      decide(`dropping ${table.name}.${name} loses its values`),
      step('dropColumn', table.name, name),
    );
}

function compareIndices({ indices, uniques, tableName }: EntityMetadata, table: Table, steps: Steps): void {
  const wanted = [...indices, ...uniques].map((index) => ({
    name: index.name,
    columnNames: index.columns.map(({ databaseName }) => databaseName),
    isUnique: 'isUnique' in index ? index.isUnique : true,
  }));
  const stored = [...table.indices, ...table.uniques];
  for (const { name } of table.indices.filter((index) => !wanted.some(({ name }) => name === index.name)))
    steps.first.push(step('dropIndex', tableName, name));
  for (const index of wanted.filter(({ name }) => !stored.some((other) => other.name === name))) {
    const isConstraint = uniques.some(({ name }) => name === index.name);
    const { name, columnNames } = index;
    steps.indices.push(
      isConstraint ? step('addUnique', tableName, { name, columnNames }) : step('addIndex', tableName, index),
    );
  }
}

function compareForeignKeys({ foreignKeys, tableName }: EntityMetadata, table: Table, steps: Steps): void {
  const isSame = (a: { name?: string; onDelete?: string }, b: typeof a): boolean =>
    a.name === b.name && a.onDelete === b.onDelete;
  for (const { name } of table.foreignKeys.filter((key) => !foreignKeys.some((other) => isSame(key, other))))
    steps.first.push(step('dropForeignKey', tableName, name));
  for (const key of foreignKeys.filter(
    (wanted) => !table.foreignKeys.some((other) => isSame(wanted, other)),
  )) {
    const {
      name,
      columnNames,
      referencedTablePath: referencedTableName,
      referencedColumnNames,
      onDelete,
      onUpdate,
    } = key;
    steps.keys.push(
      step('addForeignKey', tableName, {
        name,
        columnNames,
        referencedTableName,
        referencedColumnNames,
        onDelete,
        onUpdate,
      }),
    );
  }
}

/** Describes the column as the entity declares it, so that the migration does not get SQLite's own types. */
function declare(column: ColumnMetadata): Code {
  const { type, isCreateDate, isUpdateDate, isDeleteDate, isVersion } = column;
  const mode = isCreateDate
    ? 'createDate'
    : isUpdateDate
      ? 'updateDate'
      : isDeleteDate
        ? 'deleteDate'
        : undefined;
  const fallback: unknown = column.default;
  const options = {
    mode,
    type: mode ? undefined : typeof type === 'function' ? new Code(type.name) : isVersion ? 'integer' : type,
    length: column.length || undefined,
    precision: column.precision ?? undefined,
    scale: column.scale,
    enum: column.enum,
    primary: column.isPrimary || undefined,
    generated: column.isGenerated ? column.generationStrategy : undefined,
    nullable: column.isNullable || undefined,
    default: mode
      ? undefined
      : typeof fallback === 'function'
        ? new Code(`() => ${code((fallback as () => string)())}`)
        : fallback,
  };
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return new Code(`schema.column(${code(column.databaseName)}, ${code(given)})`);
}

function decide(question: string): string {
  return `DECIDE(${code(`${question}, then remove this line`)});`;
}
