import { digest } from '../../index';
import { type Problems, type Values, WHOLE_FORM } from '../http/forms';

const EXCERPT_LENGTH = 200;

export const CHANGED_MEANWHILE: Problems = {
  [WHOLE_FORM]:
    'Someone else changed this while you were editing, so nothing was saved. Check the form, and save again.',
};

const markOf = (value = ''): string => digest(value).slice(0, 8);

/** Adds a hidden field that records what each field held when the form was opened. */
export function withSeen(values: Values, stored = values): Values {
  const marks = Object.entries(stored).map(([name, value]): [string, string] => [name, markOf(value)]);
  return { ...values, seen: new URLSearchParams(marks).toString() };
}

/**
 * If someone else has saved since the form was opened, returns the form to show again. It keeps what was typed,
 * and takes over the other person's changes to the fields that were not touched.
 */
export function conflictOf(
  typed: Values,
  stored: Values,
): { values: Values; problems: Problems } | undefined {
  const seen = new URLSearchParams(typed.seen);
  const wasSeen = (name: string, value?: string): boolean => (seen.get(name) ?? markOf()) === markOf(value);
  // A field that is stored as it was typed is no conflict. It is often the organiser's own change, after Back.
  const changed = [...new Set([...seen.keys(), ...Object.keys(stored)])].filter(
    (name) => !wasSeen(name, stored[name]) && (typed[name] ?? '') !== (stored[name] ?? ''),
  );
  if (changed.length === 0) return undefined;
  const values = { ...typed };
  const problems = { ...CHANGED_MEANWHILE };
  for (const name of changed) {
    if (wasSeen(name, typed[name])) values[name] = stored[name];
    problems[name] = `Someone else has changed this to “${stored[name]?.slice(0, EXCERPT_LENGTH) ?? ''}”.`;
  }
  return { values: withSeen(values, stored), problems };
}
