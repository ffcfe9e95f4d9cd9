import { decodeCursor, encodeCursor, type Listing } from '../../index';

const BATCH_SIZE = 100;

export const eventPage = (id: number): string => `/e/${id}`;

/** Leaves out the parameters that are empty. */
export function pathWith(path: string, parameters: Record<string, string | string[] | undefined>): string {
  const search = new URLSearchParams();
  for (const [name, values = []] of Object.entries(parameters))
    for (const value of [values].flat()) if (value) search.append(name, value);
  return search.size > 0 ? `${path}?${search.toString()}` : path;
}

/** Returns the path if a redirect to it stays on this site. Browsers read `//host` and `/\host` as other sites. */
export function localPath(path = ''): string | undefined {
  return /^\/(?![/\\])[!-~]{0,500}$/.test(path) && !path.includes('..') ? path : undefined;
}

export interface Paged<Item> {
  items: Item[];
  /** The cursor of the next page, if there is one. */
  cursor?: string;
}

export async function pageOf<Item>(
  listing: Listing<Item>,
  { cursor, limit = 50, sort = 'default' }: { cursor?: string; limit?: number; sort?: string },
): Promise<Paged<Item>> {
  const { items, next } = await listing.page(cursor ? decodeCursor(sort, cursor) : undefined, limit);
  return { items, cursor: next && encodeCursor(sort, next) };
}

export async function* itemsOf<Item>(listing: Listing<Item>): AsyncGenerator<Item> {
  let after;
  do {
    const { items, next }: Awaited<ReturnType<typeof listing.page>> = await listing.page(after, BATCH_SIZE);
    yield* items;
    after = next;
  } while (after);
}

export async function allOf<Item>(listing: Listing<Item>): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of itemsOf(listing)) items.push(item);
  return items;
}
