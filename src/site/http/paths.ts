import { decodeCursor, encodeCursor, type Listing } from '../../index';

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

export async function allOf<Item>(listing: Listing<Item>): Promise<Item[]> {
  let page = await listing.page(undefined, 1000);
  const items = [...page.items];
  while (page.next) {
    page = await listing.page(page.next, 1000);
    items.push(...page.items);
  }
  return items;
}
