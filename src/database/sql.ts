import type { EntityManager } from 'typeorm';

/** SQL text with its values kept apart. Build it with the `sql` tag, so that no value can become part of the text. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: unknown[] = [],
  ) {}
}

export const NOTHING = new Sql('');

export function sql(texts: TemplateStringsArray, ...parts: unknown[]): Sql {
  let text = texts[0] ?? '';
  const values: unknown[] = [];
  for (const [index, part] of parts.entries()) {
    text += `${part instanceof Sql ? part.text : '?'}${texts[index + 1]}`;
    if (part instanceof Sql) for (const value of part.values) values.push(value);
    else values.push(part);
  }
  return new Sql(text, values);
}

export function joinSql(parts: Sql[], separator: string): Sql {
  return new Sql(
    parts.map((part) => part.text).join(separator),
    parts.flatMap((part) => part.values),
  );
}

/** Leaves out the conditions that do not apply. */
export function allOf(conditions: (Sql | false | undefined)[]): Sql {
  const applying = conditions.filter((condition) => condition instanceof Sql);
  return applying.length > 0 ? joinSql(applying, ' AND ') : new Sql('1 = 1');
}

/** The number is written into the SQL text, because SQLite recompiles a statement whenever its limit is bound. */
export function limitTo(rows: number): Sql {
  return new Sql(`LIMIT ${Math.trunc(rows)}`);
}

export function identifier(db: EntityManager, name: string): Sql {
  return new Sql(db.connection.driver.escape(name));
}

/** The statement must start with its verb: that is how TypeORM tells a write from a read on SQLite. */
export function query<Row = never>(db: EntityManager, { text, values }: Sql): Promise<Row[]> {
  let count = 0;
  const numbered =
    db.connection.options.type === 'postgres' ? text.replaceAll('?', () => `$${++count}`) : text;
  return db.query<Row[]>(numbered, values);
}

export async function countRows(db: EntityManager, fromAndWhere: Sql): Promise<number> {
  const [row] = await query<{ total: number }>(db, sql`SELECT COUNT(*) AS total FROM ${fromAndWhere}`);
  return row?.total ?? 0;
}
