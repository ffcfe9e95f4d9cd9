// This includes the vowel marks of Hebrew and Arabic, which most writing leaves out.
const ACCENTS =
  /[\u0300-\u036f]|[\u0591-\u05bd]|[\u05bf\u05c1]|[\u05c2\u05c7]|[\u064b-\u065f]|\u0670|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\ufe00-\ufe0f]/g;
// Unicode has no decomposition for letters whose accent is a stroke, or a missing dot.
const STROKED: Record<string, string> = { ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ŧ: 't', ı: 'i' };

const isAscii = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/**
 * Normalising takes quadratic time on a long run of combining marks,
 * so such runs are split with a grapheme joiner.
 */
const withShortMarkRuns = (text: string): string => text.replace(/[\p{M}\uff9e\uff9f]{64}/gu, '$&\u034f');

/** Counts code points, as the databases do. */
export function characterCount(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

export function hasControlCharacter(text: string): boolean {
  return /\p{Cc}/u.test(text);
}

/** PostgreSQL cannot hold NUL, and UTF-8 cannot hold half a surrogate pair. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

/**
 * Gives the same result for texts that differ only in letter case or normalisation.
 * The databases each do this differently.
 */
export function foldCase(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  // Converting to upper case and back makes ß equal to ss, but must not make ı equal to i. Lower-casing picks a sigma
  // by its place in the word.
  return withShortMarkRuns(text)
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^ı]+/g, (part) => part.toUpperCase().toLowerCase())
    .replaceAll('ς', 'σ')
    .normalize('NFC');
}

export function foldCaseAndAccents(text: string): string {
  if (isAscii(text)) return text.toLowerCase();
  const bare = foldCase(withShortMarkRuns(text).normalize('NFKD').replace(ACCENTS, ''));
  return bare.replace(/[øłđħŧı]/g, (letter) => STROKED[letter] ?? letter);
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function countLineBreaks(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

interface TextLimits {
  min?: number;
  max: number;
  singleLine?: boolean;
  lengthMessage?: string;
}

/** Says why the value is not a valid text under these options, or returns undefined if it is one. */
export function textProblem(
  value: unknown,
  { min = 0, max, singleLine, lengthMessage }: TextLimits,
): string | undefined {
  if (typeof value !== 'string') return 'must be a string';
  if (!isStorable(value)) return 'must not contain NUL or half of a surrogate pair';
  const length = characterCount(value);
  if (length < min || length > max) {
    return (
      lengthMessage ?? `must be ${min > 0 ? `between ${min} and` : 'at most'} ${max} characters in length`
    );
  }
  return singleLine && hasControlCharacter(value)
    ? 'must not contain control characters, such as line breaks'
    : undefined;
}

const HTML_ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Makes text safe inside an element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => HTML_ESCAPES[character] ?? character);
}
