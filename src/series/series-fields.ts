import { EVENT_FIELDS, type EventField } from '../events/dto/create-event.dto';

/** The fields that belong to a single date. A series has every other field of an event. */
export const FIELDS_OF_ONE_DATE = ['status', 'statusNote'] as const satisfies EventField[];

export type SeriesField = Exclude<EventField, (typeof FIELDS_OF_ONE_DATE)[number]>;

export const SERIES_FIELDS = EVENT_FIELDS.filter(
  (field): field is SeriesField => !FIELDS_OF_ONE_DATE.some((own) => own === field),
);

/** Copies the fields that a series shares with its dates. A field that was left out becomes null. */
export function seriesFieldsOf<Source extends Partial<Record<SeriesField, unknown>>>(
  source: Source,
): Required<Pick<Source, SeriesField>> {
  const entries = SERIES_FIELDS.map((field) => [field, source[field] ?? null]);
  return Object.fromEntries(entries) as Required<Pick<Source, SeriesField>>;
}
