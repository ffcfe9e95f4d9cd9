import { foldCase, foldCaseAndAccents, textProblem } from '../common/text';

export const MAX_NAME_LENGTH = 40;
export const MAX_TAGS = 20;

// Matches a visible character. The last two code points in the class are the blank signs of Braille and of
// music.
const VISIBLE = /[^\s\p{Cf}\p{Default_Ignorable_Code_Point}\u2800\u{1d159}]/u;

/** A stored tag's name may have no visible character, and such a tag must stay usable. */
type IsStored = (name: string) => boolean;

export function tagNameProblem(name: unknown, isStored?: IsStored): string | undefined {
  const problem = textProblem(name, { min: 1, max: MAX_NAME_LENGTH, singleLine: true });
  if (problem || VISIBLE.test(name as string) || isStored?.(name as string)) return problem;
  return 'must have a visible character';
}

export function tagNamesProblem(value: unknown, isStored?: IsStored): string | undefined {
  if (!Array.isArray(value)) return 'must be an array of names';
  const problem = value.map((name) => tagNameProblem(name, isStored)).find(Boolean);
  if (problem) return `each name ${problem}`;
  return distinctTagNames(value as string[]).length > MAX_TAGS
    ? `must have at most ${MAX_TAGS} names`
    : undefined;
}

/** One name for each tag, in its first spelling. */
export function distinctTagNames(names: string[]): string[] {
  const byFoldedName = new Map<string, string>();
  for (const name of names) if (!byFoldedName.has(foldCase(name))) byFoldedName.set(foldCase(name), name);
  return [...byFoldedName.values()];
}

/** Avoids `localeCompare`, whose order depends on Node's version and would change ETags with it. */
export function compareTagNames(a: string, b: string): number {
  const compare = (x: string, y: string): number => Number(x > y) - Number(x < y);
  return compare(foldCaseAndAccents(a), foldCaseAndAccents(b)) || compare(foldCase(a), foldCase(b));
}

/**
 * An unencoded `+` in a query string arrives as a space. A name cannot end in a space, so trailing spaces are
 * read as `+`.
 */
export function tagNameFromQuery(text: string): string {
  const name = text.trim();
  return name && name + '+'.repeat(text.length - text.replace(/ {1,40}$/, '').length);
}
