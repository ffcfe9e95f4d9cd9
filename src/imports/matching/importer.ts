import type { KnownEvent } from './known-event';

/** On whose behalf an import runs. */
export interface Importer {
  /** Owns the new events. */
  personId: number | null;
  /** The command and a source are too. */
  isAdmin: boolean;
  /** Set for a source, which is a calendar of its own whatever its name. */
  source?: string;
  /** Is shown the events before it is asked about them. */
  meet?(events: KnownEvent[]): Promise<void>;
  mayChange(event: KnownEvent): boolean;
}

const SOURCE_PREFIX = 'source:';

export const calendarOfSource = (id: number): string => `${SOURCE_PREFIX}${id}`;

export const isSource = (calendar?: string | null): boolean => calendar?.startsWith(SOURCE_PREFIX) ?? false;

/** One importer's files with no name are one calendar. */
export function calendarOf({ calendar }: { calendar?: string }, { source, personId }: Importer): string {
  return source ?? calendar ?? `unnamed:${personId ?? ''}`;
}

/** Whether a foreign UID may name the event. Else whoever imported a feed first would own an admin's copy of it. */
export function mayMatchByOrigin(importer: Importer, event: KnownEvent): boolean {
  const { origin, ownerId } = event;
  if (!origin?.uidDigest || !importer.mayChange(event)) return false;
  if (origin.importerRole === null || (origin.importerId !== null && origin.importerId === importer.personId))
    return true;
  return importer.isAdmin && (origin.importerRole === 'admin' || ownerId === null);
}
