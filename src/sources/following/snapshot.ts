import { digest } from '../../common/digest';
import type { CheckedRow } from '../../imports/checking/checked-row';

/**
 * An event as its source last listed it. This distinguishes a change in the calendar from an edit that was made in this
 * service.
 */
export interface Snapshot {
  uid: string;
  occurrence: string;
  title: string;
  date: string;
  endDate: string | null;
  timeZone: string | null;
  location: string | null;
  url: string | null;
  /** A digest of the description. */
  description: string | null;
  tags: string[];
  /** `gone` means that the event was cancelled because it left the calendar. */
  status: 'scheduled' | 'cancelled' | 'gone';
}

/**
 * A cancelled entry often leaves out fields, so the missing fields are taken from the previous snapshot. A row with no
 * UID stands for an entry that has left the calendar.
 */
export function snapshotOf(
  { uid, occurrence = '', fields, status = 'scheduled' }: CheckedRow,
  before?: Snapshot,
): Snapshot {
  if (!uid && before) return { ...before, status: 'gone' };
  const kept = status === 'cancelled' ? before : undefined;
  const hasTiming = fields.endDate !== undefined;
  return {
    uid: uid ?? '',
    occurrence,
    title: fields.title ?? kept?.title ?? '',
    date: (hasTiming ? fields.date : (kept?.date ?? fields.date)) ?? '',
    endDate: (hasTiming ? fields.endDate : kept?.endDate) ?? null,
    timeZone: (hasTiming ? fields.timeZone : kept?.timeZone) ?? null,
    location: fields.location ?? kept?.location ?? null,
    url: fields.url ?? kept?.url ?? null,
    description: fields.description ? digest(fields.description) : (kept?.description ?? null),
    tags: [...new Set([...(kept?.tags ?? []), ...(fields.tags ?? [])])],
    status,
  };
}
