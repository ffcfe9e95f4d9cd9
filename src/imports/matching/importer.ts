import type { KnownEvent } from './known-event';

/** On whose behalf an import runs. */
export interface Importer {
  /** The person who owns the new events. */
  personId: number | null;
  /** The command and a source count as admins. */
  isAdmin: boolean;
  /** Set for a source. Each source counts as a separate calendar, whatever its name is. */
  source?: string;
  /** Called with the events before `mayChange` is, so that their organisers can be loaded in one query. */
  meet?(events: KnownEvent[]): Promise<void>;
  mayChange(event: KnownEvent): boolean;
}

const SOURCE_PREFIX = 'source:';

export const calendarOfSource = (id: number): string => `${SOURCE_PREFIX}${id}`;

export const isSource = (calendar?: string | null): boolean => calendar?.startsWith(SOURCE_PREFIX) ?? false;

/** All the unnamed files of one importer count as one calendar. */
export const unnamedCalendarOf = (personId: number | null): string => `unnamed:${personId ?? ''}`;

export function calendarOf({ calendar }: { calendar?: string }, { source, personId }: Importer): string {
  return source ?? calendar ?? unnamedCalendarOf(personId);
}

/**
 * Whether the importer may find the event by what its file said of it, such as its UID. Without this limit,
 * whoever imported a feed first would own an admin's copy of it.
 */
export function mayMatchByOrigin(importer: Importer, event: KnownEvent): boolean {
  const { origin, ownerId } = event;
  if (!origin?.uidDigest || !importer.mayChange(event)) return false;
  if (origin.importerRole === null || (origin.importerId !== null && origin.importerId === importer.personId))
    return true;
  // An admin may take over the import of a person who has been erased, but a source may not.
  return importer.isAdmin && (origin.importerRole === 'admin' || (ownerId === null && !importer.source));
}
