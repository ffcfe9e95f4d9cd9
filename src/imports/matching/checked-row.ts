import { present } from '../../common/collections';
import { instantOf, parseEventDate } from '../../events/time/event-date';
import type { EventChanges } from '../../events/editing/event-changes';
import { distinctTagNames } from '../../tags/tag-name';

/** A row that has passed the rules, or several that name one event. */
export interface CheckedRow {
  source: string;
  /** Its place in the call. */
  order: number;
  /** Only the fields that the file has. */
  fields: EventChanges & { title: string; date: string };
  uid?: string;
  occurrence: string;
  legacyId?: number;
}

export function uidKey(uid: string, occurrence = ''): string {
  return `${occurrence}\0${uid}`;
}

function contentKey({ fields: { title, date, timeZone, location } }: CheckedRow): string {
  const start = present(parseEventDate(date));
  const floats = start.offsetMs === undefined && !timeZone;
  return [
    title,
    location?.trim(),
    start.isDay ? date : `${instantOf(start, timeZone)}${floats ? '' : 'Z'}`,
  ].join('\0');
}

/** Merges the rows that have the same key. The later wins, and tags add up. */
export function mergeBy(rows: CheckedRow[], keyOf: (row: CheckedRow) => unknown): CheckedRow[] {
  const merged = new Map<unknown, CheckedRow>();
  for (const row of rows) {
    const key = keyOf(row) ?? row;
    const other = merged.get(key);
    merged.set(key, other ? merge(other, row) : row);
  }
  return [...merged.values()];
}

function merge(a: CheckedRow, b: CheckedRow): CheckedRow {
  const [earlier, later] = a.order < b.order ? [a, b] : [b, a];
  const tags = distinctTagNames([...(earlier.fields.tags ?? []), ...(later.fields.tags ?? [])]);
  const named = earlier.uid === undefined ? later : earlier;
  return {
    ...named,
    source: later.source,
    order: later.order,
    fields: { ...earlier.fields, ...later.fields, tags },
  };
}

/** One row for each event that the rows name, by UID or else by title, date and location. */
export async function mergeTwins(
  rows: CheckedRow[],
  pace: () => Promise<void> | undefined,
): Promise<CheckedRow[]> {
  const byUid = mergeBy(rows, ({ uid, occurrence }) => uid && uidKey(uid, occurrence));
  if (byUid.every(({ uid }) => uid !== undefined)) return byUid;
  const keys = new Map<CheckedRow, string>();
  // Two UIDs are two events, however alike. A row without one joins the first.
  const taken = new Set<string>();
  for (const row of byUid) {
    const key = contentKey(row);
    if (row.uid === undefined || !taken.has(key)) keys.set(row, key);
    if (row.uid !== undefined) taken.add(key);
    await pace();
  }
  return mergeBy(byUid, (row) => keys.get(row));
}
