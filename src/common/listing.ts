import { chunks } from './collections';
import { jsonOf } from './json';

/** The values of the sort key of a list's item. The last one is always an id. */
export type Position = number[];

export interface Page<Item> {
  items: Item[];
  /** The remaining items of a page that is larger than the requested `maxBytes`. */
  rest?: Slices<Item>;
  /** Where the next page starts, while more remain. */
  next?: Position;
}

/** Items that are read a few at a time, when they are needed. */
export interface Slices<Item> {
  slices: (() => Promise<Item[]>)[];
  /**
   * A text that changes whenever the items do. It is set only if it is cheaper to compute than the items are to read.
   */
  fingerprint?: string;
}

/** A list with keyset pagination, so that no connection or transaction is held between its pages. */
export interface Listing<Item> {
  /** Only with `maxBytes` may the page have a `rest`. A list of small items can ignore that parameter. */
  page(after: Position | undefined, limit: number, maxBytes?: number): Promise<Page<Item>>;
  count(): Promise<number>;
  /**
   * A text that changes whenever the list does. It is offered only if it is cheaper to compute than the list is to
   * read.
   */
  fingerprint?: () => Promise<string>;
}

/** How a list is written out. */
export interface ListFormat<Item> {
  type: string;
  head: string;
  separator: string;
  /** The text to write if the list has no items. */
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

const SLICE_BYTES = 128 * 1024;

/** Reads the first item of a large page, and leaves the others for later. `largestBytes` is the largest item's size. */
export async function readInSlices<Key, Item>(
  keys: Key[],
  largestBytes: number,
  read: (keys: Key[]) => Promise<Item[]>,
): Promise<{ items: Item[]; rest: Slices<Item> }> {
  const slices = [...chunks(keys.slice(1), Math.ceil(SLICE_BYTES / largestBytes))].map(
    (slice) => () => read(slice),
  );
  return { items: await read(keys.slice(0, 1)), rest: { slices } };
}

/** Wraps a list, and passes each of its pages through `convert`, which may change items or leave them out. */
export function mapListing<From, To>(
  listing: Listing<From>,
  convert: (items: From[]) => Promise<To[]>,
): Listing<To> {
  return {
    count: () => listing.count(),
    page: async (after, limit, maxBytes) => {
      const { items, rest, next } = await listing.page(after, limit, maxBytes);
      const slices = rest?.slices.map((read) => () => read().then(convert));
      return { items: await convert(items), rest: slices && { slices }, next };
    },
  };
}
