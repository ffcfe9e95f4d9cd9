import { foldCase } from '../../common/text';
import type { EventChanges } from '../../events/editing/event-changes';
import type { CheckedRow } from '../checking/checked-row';
import { MISREAD_FIELDS, type MisreadField } from '../checking/misreading';

/** A stored event, or what a source remembers of one. */
export type Correctable = Record<MisreadField, string | null> & { tags: string[] };

const TIMING: MisreadField[] = ['date', 'endDate', 'timeZone'];

/**
 * Returns the changes that only undo a former misreading of the row. A field is corrected if it still has the misread
 * value in `stored`, and also in `remembered`. Any other value is an edit, made in this service or in the file, and is
 * left to the usual rules.
 */
export function correctionsOf(
  { fields, misread }: CheckedRow,
  stored: Correctable,
  remembered = stored,
): EventChanges {
  if (!misread) return {};
  const isAsFormerlyRead = (field: MisreadField): boolean => {
    const former = field in misread ? misread[field] : fields[field];
    return former === undefined || (stored[field] === former && remembered[field] === former);
  };
  // A start and its end must fit together, so they are corrected together or not at all.
  const corrected = MISREAD_FIELDS.filter(
    (field) => field in misread && (TIMING.includes(field) ? TIMING : [field]).every(isAsFormerlyRead),
  );
  const changes: EventChanges = Object.fromEntries(corrected.map((field) => [field, fields[field] ?? null]));

  const rememberedTags = new Set(remembered.tags.map(foldCase));
  const renamed = new Map(misread.tags?.map(([former, present]) => [foldCase(former), present]));
  const tags = stored.tags.map(
    (tag) => (rememberedTags.has(foldCase(tag)) ? renamed.get(foldCase(tag)) : tag) ?? tag,
  );
  return renamed.size > 0 ? { ...changes, tags: tags.filter(Boolean) } : changes;
}
