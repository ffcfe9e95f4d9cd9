const COLUMN_FIELDS = [
  'title',
  'description',
  'date',
  'startTime',
  'endDate',
  'endTime',
  'timeZone',
  'location',
  'url',
  'tags',
  'uid',
];

/** Splits `Betreff=title` into the header and the field. The field is empty if `--column` cannot name it. */
export function parseColumn(text: string): [header: string, field: string] {
  const split = text.lastIndexOf('=');
  const name = text
    .slice(split + 1)
    .trim()
    .toLowerCase();
  return [
    text.slice(0, Math.max(0, split)).trim(),
    COLUMN_FIELDS.find((field) => field.toLowerCase() === name) ?? '',
  ];
}

export function columnProblem(text: string): string | undefined {
  return parseColumn(text).every(Boolean)
    ? undefined
    : `must be HEADER=FIELD, where FIELD is one of ${COLUMN_FIELDS.join(', ')}`;
}
