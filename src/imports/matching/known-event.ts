import type { CodingEvent } from '../../events/event.entity';
import type { Start } from './event-start';
import type { ImportOrigin } from './import-origin.entity';

/** The parts of a stored event that are needed to match it with a row. */
export interface KnownEvent extends Pick<
  CodingEvent,
  'id' | 'uid' | 'ownerId' | 'title' | 'location' | 'date' | 'endDate'
> {
  start: Start;
  /** Loaded only for the events that have the `URL` of a new entry. */
  url?: string | null;
  origin?: Pick<ImportOrigin, 'uidDigest' | 'occurrence' | 'calendar' | 'importerId' | 'importerRole'> &
    Partial<Pick<ImportOrigin, 'likeness'>>;
}
