import { Column, type ColumnOptions } from 'typeorm';

/** Stores a value as JSON text. The JSON types of PostgreSQL and MySQL would reorder an object's keys. */
export function JsonColumn(options: Pick<ColumnOptions, 'nullable'> = {}): PropertyDecorator {
  return Column('text', {
    ...options,
    transformer: {
      to: (value: unknown) => (value === null || value === undefined ? value : JSON.stringify(value)),
      from: (text: string | null): unknown => (text === null ? null : JSON.parse(text)),
    },
  });
}
