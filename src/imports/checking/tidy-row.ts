import type { ImportRow } from '../reading/file-content';
import { inlineWithoutHtml } from './html-text';
import { plainText, silent, type Warn, webAddress } from './mend-fields';

const WEB_ADDRESS = /\b(?:https?:\/\/|www\.)[^\s<>"]+/gi;
const PUNCTUATION = ".,;:!?'’”»*";
const BRACKETS: Record<string, string> = { ')': '(', ']': '[' };

/** What a whole file shows about the URLs of its entries. */
export interface UrlRules {
  /** The origin of the address that the file came from. */
  origin?: string;
  /** The URL with no host that every entry has, if there is one. */
  sharedPath?: string;
  hasSeveralEntries: boolean;
}

export function urlRulesOf(rows: ImportRow[], origin?: string): UrlRules {
  const [first] = rows;
  const url = first?.fields.url;
  const isShared =
    typeof url === 'string' && /^\/(?!\/)/.test(url) && rows.every(({ fields }) => fields.url === url);
  // The dates of one series are one entry.
  const hasSeveralEntries = rows.some(({ uid, line }) => (uid ?? line) !== (first?.uid ?? first?.line));
  return { origin, sharedPath: isShared ? url : undefined, hasSeveralEntries };
}

/**
 * Takes HTML out of a row's title, place and tags. With `urlRules`, which only calendars have, it also looks for a link
 * outside `URL`. A stored event may still have the untidied values, so a changed row keeps them as `formerFields`.
 */
export function tidyRow(row: ImportRow, urlRules: UrlRules | undefined, warn: Warn): ImportRow {
  if (row.isOwn ?? row.legacyId !== undefined) return row;
  let { fields } = row;
  for (const [name, noun] of [
    ['title', 'title'],
    ['location', 'location'],
    ['tags', 'tag'],
  ] as const) {
    const tidied = withoutMarkup(fields[name], name === 'location');
    if (tidied === fields[name]) continue;
    fields = { ...fields, [name]: tidied };
    warn(`took the HTML out of each ${noun}`);
  }
  const url = urlRules ? bestUrl(fields, urlRules, warn) : fields.url;
  if (url === fields.url && fields === row.fields) return row;
  const urlFrom = url !== undefined && url !== fields.url ? 'text' : undefined;
  return { ...row, fields: { ...fields, url }, formerFields: row.formerFields ?? row.fields, urlFrom };
}

/** Takes a text or a list. Returns the very same value if it has no markup. */
function withoutMarkup(value: unknown, keepsLinks: boolean): unknown {
  if (typeof value === 'string') return inlineWithoutHtml(value, keepsLinks);
  if (!Array.isArray(value)) return value;
  const items = value.map((item: unknown) =>
    typeof item === 'string' ? inlineWithoutHtml(item, false) : item,
  );
  return items.some((item, index) => item !== value[index]) ? items : value;
}

function bestUrl(fields: ImportRow['fields'], rules: UrlRules, warn: Warn): unknown {
  const { url, description, location } = fields;
  const isShared = url !== undefined && url === rules.sharedPath;
  if (typeof url === 'string' && !isShared && webAddress(url, rules.origin, silent)) return url;
  const text = typeof description === 'string' ? plainText(description, silent) : '';
  const link = soleAddressIn(/.*/.exec(text.trimStart())?.[0]) ?? soleAddressIn(location);
  if (link) {
    warn("took the web address in the description's first line or in the location for each missing URL");
    return link;
  }
  // If a calendar has only one entry, its path may lead to that event and not to the feed.
  if (!isShared || !rules.hasSeveralEntries) return url;
  warn('left out the URL that all entries share, since it points at the calendar');
  return undefined;
}

function soleAddressIn(text: unknown): string | undefined {
  const found = typeof text === 'string' && text.match(WEB_ADDRESS);
  if (!found) return undefined;
  // An HTML link has been converted to its text and its address, so the same address may appear twice.
  const addresses = new Set(
    found.map((one) => webAddress(withoutTrailingPunctuation(one), undefined, silent)),
  );
  return addresses.size === 1 ? [...addresses][0] : undefined;
}

/** A closing bracket belongs to the address only if the address opens it. */
function withoutTrailingPunctuation(address: string): string {
  const isTrailing = (character: string): boolean =>
    PUNCTUATION.includes(character) ||
    (character in BRACKETS && !address.includes(BRACKETS[character] ?? ''));
  let end = address.length;
  while (end > 0 && isTrailing(address.charAt(end - 1))) end--;
  return address.slice(0, end);
}
