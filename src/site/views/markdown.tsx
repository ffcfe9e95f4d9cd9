import markdownIt from 'markdown-it';
import type { VNode } from 'preact';

type Parser = ReturnType<typeof markdownIt>;

/** Marks that plain text uses for other purposes, as in `2*3*4`, `(a+b)*c` and `__init__`. */
const LITERAL_MARKS = /(?<=[\p{Script=Latin}\d)])\*{1,2}(?=[\p{Script=Latin}\d(])|_{2,}/uy;

/** Some keyboards and word processors put a no-break space after the mark of a heading or a list item. */
const MARK_WITH_NO_BREAK_SPACE = /^( *(?:#+|[-*+]|\d+\.))\u00a0/gm;

function createParser(): Parser {
  const parser = markdownIt({ html: false, breaks: true, linkify: true }).disable('image');
  // An address without a scheme must start with www, or file names such as main.rs would become links.
  const findLinks = parser.linkify.set({ fuzzyLink: true }).match.bind(parser.linkify);
  parser.linkify.match = (text) =>
    findLinks(text)?.filter(({ schema, raw }) => schema || /^www\./i.test(raw)) ?? [];
  parser.validateLink = (url) => /^(?:https?:|mailto:|tel:|#|\/(?![/\\]))/i.test(url);
  parser.normalizeLinkText = (url) => url;
  return parser;
}

const DOCUMENTS = createParser();

/** A description may be plain text from an import, so the rules that would swallow its characters are off. */
const DESCRIPTIONS = createParser().disable(['code', 'lheading', 'reference', 'entity', 'escape']);
DESCRIPTIONS.inline.ruler.before('emphasis', 'literal_marks', (state, isSilent) => {
  LITERAL_MARKS.lastIndex = state.pos;
  const [marks] = LITERAL_MARKS.exec(state.src) ?? [];
  if (!marks) return false;
  if (!isSilent) state.pending += marks;
  state.pos += marks.length;
  return true;
});

/** Moves the headings so that the largest has `topLevel`, and fits into the outline of the page. */
function toHtml(parser: Parser, text: string, topLevel: number): string {
  const tokens = parser.parse(text, {});
  const headings = tokens.filter(({ type }) => type.startsWith('heading_'));
  const largest = headings.reduce((level, { tag }) => Math.min(level, Number(tag[1])), 6);
  for (const heading of headings)
    heading.tag = `h${Math.min(6, Number(heading.tag[1]) - largest + topLevel)}`;
  for (const token of tokens.flatMap((block) => [block, ...(block.children ?? [])])) {
    if (token.type === 'link_open') token.attrSet('rel', 'nofollow ugc noreferrer');
    // Items keep the numbers that were typed, where Markdown would count them anew.
    if (token.type === 'list_item_open' && token.info) token.attrSet('value', token.info);
    // A table's alignment is an inline style, which the policy forbids.
    if (token.type === 'th_open' || token.type === 'td_open') token.attrs = null;
  }
  return parser.renderer.render(tokens, parser.options, {});
}

export function Description({ text }: { text: string }): VNode {
  return <div class="prose" dangerouslySetInnerHTML={{ __html: toHtml(DESCRIPTIONS, text, 3) }} />;
}

/** A file of the operator's, which gets `title` as its heading unless it starts with one. */
export function MarkdownDocument({ text, title }: { text: string; title: string }): VNode {
  const source = text.replace(MARK_WITH_NO_BREAK_SPACE, '$1 ');
  const hasTitle = /^\s*# /.test(source);
  return (
    <>
      {!hasTitle && <h1>{title}</h1>}
      <div class="prose" dangerouslySetInnerHTML={{ __html: toHtml(DOCUMENTS, source, hasTitle ? 1 : 2) }} />
    </>
  );
}
