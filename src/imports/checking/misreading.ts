import type { EventChanges } from '../../events/editing/event-changes';
import { inlineWithoutHtml } from './html-text';

export const MISREAD_FIELDS = ['title', 'location', 'url', 'date', 'endDate', 'timeZone'] as const;
export type MisreadField = (typeof MISREAD_FIELDS)[number];

/**
 * What the former reading of a row stored, in the fields that are now read differently. Null means that nothing was
 * stored. This lets an import find a misread event again, and tell a correction from a real change. "Imported events"
 * in docs/production.md says what the former reading got wrong.
 */
export type Misreading = Partial<Record<MisreadField, string | null>> & {
  /** The tags that the row no longer has, each with the tag that replaces it. */
  tags?: [former: string, present: string][];
};

export function misreadingOf(former: EventChanges, present: EventChanges): Misreading | undefined {
  const misreading: Misreading = {};
  for (const field of MISREAD_FIELDS)
    if ((former[field] ?? null) !== (present[field] ?? null)) misreading[field] = former[field] ?? null;
  const tags = (former.tags ?? [])
    .filter((tag) => !present.tags?.includes(tag))
    .map((tag): [string, string] => [tag, inlineWithoutHtml(tag, false)])
    .filter(([tag, tidied]) => tag !== tidied);
  if (tags.length > 0) misreading.tags = tags;
  return Object.keys(misreading).length > 0 ? misreading : undefined;
}
