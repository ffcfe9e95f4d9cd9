import type { EntityMetadata } from 'typeorm';
import { Sql } from './sql';

/**
 * An SQL expression for the bytes of free text in a row, so that the size of rows can be known before they are read.
 * It is undefined for an entity whose rows are always small.
 */
export function textBytesOf({ columns, connection }: EntityMetadata, alias: string): Sql | undefined {
  const escape = (name: string): string => connection.driver.escape(name);
  const lengths = columns
    .filter(({ type, isSelect }) => isSelect && /^(?:(?:medium|long)?text|simple-json)$/.test(String(type)))
    .map(({ databaseName }) => `COALESCE(OCTET_LENGTH(${escape(alias)}.${escape(databaseName)}), 0)`);
  return lengths.length > 0 ? new Sql(lengths.join(' + ')) : undefined;
}
