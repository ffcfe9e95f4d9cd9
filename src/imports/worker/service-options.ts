import type { Settings } from '../../config/settings';
import { EVENT_FIELDS, READ_ONLY_FIELDS } from '../../events/dto/create-event.dto';
import { EventsSettings } from '../../events/events.settings';
import type { CheckOptions } from '../checking/check-files';

/** What the caller of an import chooses. */
export type FileOptions = Pick<
  CheckOptions,
  'tags' | 'dateOrder' | 'columns' | 'sheets' | 'includePrivate' | 'isFollowed'
>;

/**
 * Adds what a reading process must know of the service. Limits on length are passed only if the operator has set them,
 * because the defaults are meant for text that people type.
 */
export function withServiceOptions(
  options: FileOptions,
  settings: Settings,
): Omit<CheckOptions, 'maxUnpackedBytes'> {
  const given = (name: keyof EventsSettings & `${string}_LENGTH`): number | undefined =>
    settings.isGiven(name) ? Object.assign(new EventsSettings(), settings)[name] : undefined;
  return {
    ...options,
    now: Date.now(),
    fields: { writable: [...EVENT_FIELDS], readOnly: [...READ_ONLY_FIELDS] },
    titleMinLength: given('TITLE_MIN_LENGTH'),
    descriptionMaxLength: given('DESCRIPTION_MAX_LENGTH'),
  };
}
