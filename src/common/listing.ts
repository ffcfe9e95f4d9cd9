import { jsonOf } from './json';

/** The values of the sort key of a list's item. The last one is always an id. */
export type Position = number[];

export interface Page<Item> {
  items: Item[];
  /** Where the next page starts, while more remain. */
  next?: Position;
}

/** A list that is read by keyset, so that no connection or transaction is held between its pages. */
export interface Listing<Item> {
  page(after: Position | undefined, limit: number): Promise<Page<Item>>;
  count(): Promise<number>;
  /** A text that changes whenever the list does, where that is cheaper than reading the list. */
  fingerprint?: () => Promise<string>;
}

/** How a list is written out. */
export interface ListFormat<Item> {
  type: string;
  head: string;
  separator: string;
  /** Stands in place of the items where there are none. */
  empty?: string;
  tail: string;
  render(item: Item): string;
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export const JSON_ARRAY: ListFormat<unknown> = {
  type: JSON_TYPE,
  head: '[',
  separator: ',',
  tail: ']',
  render: jsonOf,
};

/** Cuts a page from rows that were read with `limit + 1`, where the extra row shows that more remain. */
export function toPage<Row>(rows: Row[], limit: number, positionOf: (row: Row) => Position): Page<Row> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, next: last && rows.length > limit ? positionOf(last) : undefined };
}
