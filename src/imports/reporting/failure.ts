import { redact } from '../../common/redact';

const MAX_TITLE_SHOWN = 120;

/** A row that was not stored. */
export interface Failure {
  /** The row's position among all rows of the call. */
  order: number;
  source: string;
  title: string;
  message: string;
}

export function failureOf(
  { order, source, fields: { title } }: { order: number; source: string; fields: { title?: unknown } },
  message: string,
): Failure {
  const shown = typeof title === 'string' ? title.trim().slice(0, MAX_TITLE_SHOWN).toWellFormed() : '';
  return { order, source, title: redact(shown), message: redact(message) };
}
