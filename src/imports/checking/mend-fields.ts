import { characterCount, hasControlCharacter, isStorable } from '../../common/text';
import { parseUrl } from '../../common/url';
import { distinctTagNames, MAX_TAGS, tagNameProblem } from '../../tags/tag-name';
import { withoutHtml } from './html-text';

export type Warn = (message: string) => void;
export const silent: Warn = () => undefined;

/** The longest texts that can be stored, in characters. */
export const MAX_LENGTHS = { title: 100, location: 300, description: 20_000, url: 2000 };
export const TOO_MANY_TAGS = `left out the tags past the ${MAX_TAGS} that an event may have`;

const WEB_ADDRESS = /^https?:/i;
/** `www.example.org/x` and `example.org/x`, but not `flyer.pdf`. */
const BARE_HOST =
  /^(?:[\p{L}\d-]{1,63}\.){1,10}(?!(?:pdf|html?|php|aspx?|ics|docx?|jpe?g|png)\b)\p{L}{2,24}(?::\d{1,5})?(?:[/?#]|$)/iu;

/** A text that had to be cut ends in `…`. */
export function cutTo(max: number, text: string): string {
  if (text.length <= max || characterCount(text) <= max) return text;
  return `${[...text.slice(0, 2 * max)].slice(0, max - 1).join('')}…`;
}

export function cutField(field: keyof typeof MAX_LENGTHS, text: string, warn: Warn): string {
  const cut = cutTo(MAX_LENGTHS[field], text);
  if (cut !== text)
    warn(`cut each ${field} of over ${MAX_LENGTHS[field].toLocaleString('en-US')} characters`);
  return cut;
}

export function storableText(field: string, value: unknown, warn: Warn): string | undefined {
  if (value === undefined) return undefined;
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') return void warn(`left out each ${field} that is not text`);
  if (isStorable(value)) return value;
  warn(`took characters that cannot be stored out of each ${field}`);
  return value.replaceAll('\0', '').toWellFormed();
}

export function oneLine(title: string, warn: Warn): string {
  const trimmed = title.trim();
  if (!hasControlCharacter(trimmed)) return trimmed;
  warn('put spaces for the line breaks in each title');
  return trimmed
    .split(/\p{Cc}/u)
    .map((part) => part.trim())
    .filter(Boolean)
    .join(' ');
}

/** Remembers the last conversion, because consecutive dates of a series share one description. */
let latest = { given: '', text: '' };

export function plainText(given: string, warn: Warn): string {
  if (given !== latest.given)
    latest = { given, text: withoutHtml(given).replaceAll('\0', '').toWellFormed() };
  if (latest.text !== given) warn('turned each description in HTML into text');
  return latest.text;
}

/** Returns a URL that can be stored, or undefined. A path is resolved against `origin`, where the file came from. */
export function webAddress(given: string, origin: string | undefined, warn: Warn): string | undefined {
  let url = given;
  if (origin && url.startsWith('/')) {
    url = parseUrl(url, origin)?.href ?? '';
  } else if (!WEB_ADDRESS.test(url) && BARE_HOST.test(url) && !/\s/.test(url)) {
    url = `https://${url}`;
    warn('put https:// before each URL that starts with its host');
  }
  const isGood =
    WEB_ADDRESS.test(url.trimStart()) &&
    !hasControlCharacter(url) &&
    characterCount(url) <= MAX_LENGTHS.url &&
    parseUrl(url);
  return isGood
    ? url
    : void warn('left out each URL that is no http or https address of up to 2,000 characters');
}

/** `added` are the tags from `--tag`. They are kept even if the row's own tags must be cut. */
export function keptTags(given: unknown, added: string[], warn: Warn): string[] {
  const names: unknown[] = Array.isArray(given) ? given : given === undefined ? [] : [given];
  const trimmed = names.map((name) => (typeof name === 'string' ? name.trim() : name));
  const good = trimmed.filter((name): name is string => !tagNameProblem(name));
  if (good.length < names.length)
    warn('left out each tag that is not a name of 1 to 40 characters on one line');
  const all = distinctTagNames([...good, ...added]);
  if (all.length <= MAX_TAGS) return all;
  warn(TOO_MANY_TAGS);
  return distinctTagNames([...added, ...good]).slice(0, MAX_TAGS);
}
