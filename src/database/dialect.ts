import type { EntityManager } from 'typeorm';
import type { DatabaseTarget } from '../config/database-url';
import { NOTHING, Sql, sql } from './sql';

/** The largest id that an integer column holds on every database. */
export const MAX_ID = 2_147_483_647;

/** The few things that the three databases spell differently. */
export interface Dialect {
  isIn(column: Sql, values: readonly (number | string)[]): Sql;
  /** A substring test in which `%` and `_` are ordinary characters. */
  contains(column: Sql, text: string): Sql;
  /** An aggregate that joins the group's texts with line breaks. */
  joinLines(column: Sql): Sql;
  /** An index hint, to put after a table's alias where the planner would choose badly. */
  useIndex(name: string): Sql;
  /**
   * A join in a fixed order: it fetches one row by id for each row on its left.
   * The SQL ends in a `WHERE` clause.
   */
  lookUp(table: Sql, alias: Sql, id: Sql): Sql;
  /** Row locks, at the end of a `SELECT`. SQLite needs none: it has one writer. */
  forUpdate: Sql;
  forShare: Sql;
}

const DIALECTS: Record<DatabaseTarget['kind'], Dialect> = {
  sqlite: {
    // Passing the values as JSON gives one statement for any number of them, so it is prepared only once.
    isIn: (column, values) => sql`${column} IN (SELECT value FROM json_each(${JSON.stringify(values)}))`,
    contains: (column, text) => sql`instr(${column}, ${text}) > 0`,
    joinLines: (column) => sql`group_concat(${column}, char(10))`,
    useIndex: (name) => new Sql(`INDEXED BY ${name}`),
    lookUp: (table, alias, id) => sql`CROSS JOIN ${table} ${alias} WHERE ${alias}.id = ${id}`,
    forUpdate: NOTHING,
    forShare: NOTHING,
  },
  postgres: {
    isIn: (column, values) => sql`${column} = ANY(${values})`,
    contains: (column, text) => sql`strpos(${column}, ${text}) > 0`,
    joinLines: (column) => sql`string_agg(${column}, chr(10))`,
    useIndex: () => NOTHING,
    lookUp: (table, alias, id) =>
      sql`CROSS JOIN LATERAL (SELECT * FROM ${table} WHERE id = ${id} OFFSET 0) ${alias} WHERE TRUE`,
    forUpdate: sql`FOR UPDATE`,
    forShare: sql`FOR SHARE`,
  },
  mysql: {
    isIn: (column, values) => (values.length > 0 ? sql`${column} IN (${values})` : sql`1 = 0`),
    contains: (column, text) => sql`INSTR(${column}, ${text}) > 0`,
    joinLines: (column) => sql`GROUP_CONCAT(${column} SEPARATOR '\n')`,
    useIndex: (name) => new Sql(`FORCE INDEX (${name})`),
    lookUp: (table, alias, id) => sql`STRAIGHT_JOIN ${table} ${alias} WHERE ${alias}.id = ${id}`,
    forUpdate: sql`FOR UPDATE`,
    forShare: sql`LOCK IN SHARE MODE`,
  },
};

export function kindOf(db: EntityManager): DatabaseTarget['kind'] {
  return db.connection.options.type as DatabaseTarget['kind'];
}

export function dialectOf(db: EntityManager): Dialect {
  return DIALECTS[kindOf(db)];
}

/**
 * Gives the `lock` option of a `find()`.
 * On SQLite it gives none, because TypeORM refuses it and one writer needs none.
 */
export function rowLock<Mode extends 'pessimistic_read' | 'pessimistic_write'>(
  tx: EntityManager,
  mode: Mode,
): { mode: Mode } | undefined {
  return kindOf(tx) === 'sqlite' ? undefined : { mode };
}
