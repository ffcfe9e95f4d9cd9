import { createRequire } from 'node:module';
import type { FormatCallback } from 'html-to-text';

const COMMON_ELEMENTS =
  'a|b|blockquote|body|code|div|em|font|h[1-6]|html|html-blob|i|li|ol|p|pre|span|strong|table|td|tr|u|ul';
const OTHER_ELEMENTS =
  `abbr address article aside big br button caption center cite col colgroup dd del details dl dt
  figcaption figure footer form head header hr iframe img input ins kbd label link main mark meta nav noscript path
  picture q s script section small source strike style sub summary sup svg tbody tfoot th thead time title tt video
  wbr xml [a-z]{1,3}:[a-z]{1,30}`.replace(/\s+/g, '|');
/** An end tag, or a tag that needs none. `List<T>`, `a < b` and "the <p> element" are not HTML. */
const SIGN_OF_HTML = new RegExp(
  `</(?:${COMMON_ELEMENTS})>|<br ?/?>|<(?:a|br|div|img|p|span) [a-z-]{1,20}=|^<p>`,
  'i',
);
/** Titles have no paragraph tags, so their HTML is recognised by formatting such as `10<sup>th</sup>`. */
const END_OF_FORMATTING = /<\/(?:abbr|big|center|cite|del|ins|kbd|mark|q|s|small|strike|sub|sup|time|tt)>/i;
const STARTS_WITH_BLOCK = /^\s*<(?:!doctype|html|body|p|div|h[1-6]|table)[\s>]/i;
/** A `<` that starts no tag of HTML, as in `<sam@example.org>` or `Vec<T>`. */
const LITERAL_BRACKET = new RegExp(`<(?![!?]|/?(?:${COMMON_ELEMENTS}|${OTHER_ELEMENTS})[\\s/>])`, 'gi');
/** Matches Markdown's code spans, in which tags are meant as text. */
const CODE = /`[^`]*`/g;

const LINK_START = /<a\s[^<>]*>/gi;
const ENTITY = /&(?:[a-z][a-z\d]{1,30}|#\d{1,7}|#x[\da-f]{1,6});/gi;

let convert: ((html: string) => string) | undefined;

/** Turns a description in HTML into text. Any other description is returned as it is. */
export function withoutHtml(given: string): string {
  const text = given.includes('<') ? given : withoutEntities(given);
  // Some exporters escape the tags too, so the tags appear only after the entities are decoded.
  return isHtml(text) && (text === given || STARTS_WITH_BLOCK.test(text)) ? textOfHtml(text) : text;
}

/** Turns HTML in a title, a place or a tag into one line of text. Only a place has room for a link's address. */
export function inlineWithoutHtml(given: string, keepsLinks: boolean): string {
  if (!given.includes('<') && !given.includes('&')) return given;
  const text = isInlineHtml(given) ? given : withoutEntities(given);
  if (!isInlineHtml(text)) return text;
  return textOfHtml(keepsLinks ? text : text.replace(LINK_START, '<a>')).replace(/\n+/g, ' ');
}

/** WordPress and others strip the tags, and leave `&amp;` and `&#8217;`. */
function withoutEntities(text: string): string {
  if (!text.includes('&') || text.includes('`')) return text;
  const known = new Map<string, string>();
  return text.replace(ENTITY, (entity) => {
    if (!known.has(entity)) known.set(entity, textOfHtml(`[${entity}]`).slice(1, -1));
    return known.get(entity) ?? entity;
  });
}

function isHtml(text: string): boolean {
  return text.includes('<') && SIGN_OF_HTML.test(text.replace(CODE, '`'));
}

function isInlineHtml(text: string): boolean {
  return isHtml(text) || END_OF_FORMATTING.test(text.replace(CODE, '`'));
}

/** Keeps the paragraphs, and the addresses of links. */
function textOfHtml(html: string): string {
  // Google's descriptions are plain text with a few links, so their line breaks must be kept.
  const withBreaks = STARTS_WITH_BLOCK.test(html)
    ? html
    : html.replace(/(?<!<br ?\/?>|<\/?(?:li|ul|ol|p|div|tr|td|table)>)\n/gi, '<br>');
  return (convert ??= createConverter())(withBreaks.replace(LITERAL_BRACKET, '&lt;'))
    .replaceAll('\u00a0', ' ')
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

function createConverter(): (html: string) => string {
  // The library is loaded only here, since most files have no HTML.
  const { compile } = createRequire(__filename)('html-to-text') as typeof import('html-to-text');
  const cell: FormatCallback = (element, walk, builder) => {
    walk(element.children, builder);
    builder.addInline(' ');
  };
  return compile({
    wordwrap: false,
    limits: { maxDepth: 200, ellipsis: '…' },
    formatters: { cell },
    selectors: [
      { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: ['(', ')'] } },
      { selector: 'ul', options: { itemPrefix: '- ' } },
      { selector: 'hr', format: 'paragraph' },
      { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      ...['td', 'th'].map((selector) => ({ selector, format: 'cell' })),
      ...['img', 'head', 'svg'].map((selector) => ({ selector, format: 'skip' })),
      ...['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, format: 'paragraph' })),
    ],
  });
}
