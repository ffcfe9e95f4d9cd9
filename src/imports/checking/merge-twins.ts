import { groupBy } from '../../common/collections';
import { startOf } from '../matching/event-start';
import { type CheckedRow, mergeRows } from './checked-row';

/** Called with two rows just before they are merged. */
type OnMerge = (earlier: CheckedRow, later: CheckedRow) => void;

const nameOf = ({ uid, occurrence = '' }: CheckedRow): string | undefined => uid && uid + occurrence;

function startKey({ fields: { date, timeZone } }: CheckedRow): string {
  const start = date === undefined ? undefined : startOf(date, timeZone);
  return start?.instant === undefined ? `${start?.clock}` : `${start.instant}Z`;
}

const contentKey = (row: CheckedRow): string =>
  `${row.fields.title}\0${row.fields.location?.trim() ?? ''}\0${startKey(row)}`;

/** Entries of one calendar that share a UID are separate events if their starts or their titles differ. */
export function markTwins(rows: CheckedRow[]): void {
  for (const [name, group] of groupBy(rows, nameOf)) {
    if (!name || group.length === 1) continue;
    // A cancellation may have no title.
    const titles = new Set(group.flatMap(({ fields }) => fields.title ?? []));
    if (titles.size > 1 || new Set(group.map(startKey)).size > 1) for (const row of group) row.isTwin = true;
  }
}

/** Returns one row for each event that the rows of a call name, by UID or else by title, date and location. */
export function mergeTwins(rows: CheckedRow[], onMerge: OnMerge): CheckedRow[] {
  const merge = (earlier: CheckedRow, later: CheckedRow): CheckedRow => {
    onMerge(earlier, later);
    return mergeRows(earlier, later);
  };
  const byUid = mergeByUid(rows, merge);
  const titles = new Set(byUid.map(({ fields }) => fields.title));
  if (titles.size === byUid.length || byUid.every(({ uid }) => uid !== undefined)) return byUid;
  const merged: CheckedRow[] = [];
  const places = new Map<string, number>();
  for (const row of byUid) {
    const key = contentKey(row);
    const place = places.get(key) ?? merged.length;
    const other = merged[place];
    // Rows with different UIDs are different events, however alike they are. A row without a UID is merged into the
    // first of them.
    if (other && !(other.uid && row.uid)) merged[place] = merge(other, row);
    else merged.push(row);
    places.set(key, place);
  }
  return merged;
}

function mergeByUid(rows: CheckedRow[], merge: typeof mergeRows): CheckedRow[] {
  const merged: CheckedRow[] = [];
  const places = new Map<string, number[]>();
  for (const row of rows) {
    const name = nameOf(row);
    const key = row.isTwin ? `${name} ${startKey(row)} ${row.fields.title}` : name;
    const namesakes = (key && places.get(key)) || [];
    const place = namesakes.find((index) => isSameEvent(merged[index] ?? row, row));
    if (place !== undefined) merged[place] = merge(merged[place] ?? row, row);
    else if (merged.push(row) && key) places.set(key, [...namesakes, merged.length - 1]);
  }
  return merged;
}

/** Another calendar may have used a UID for something else. */
function isSameEvent(a: CheckedRow, b: CheckedRow): boolean {
  return a.calendar === b.calendar || a.fields.title === b.fields.title || startKey(a) === startKey(b);
}
