import type { Node, ParseError } from 'jsonc-parser';
import { parseTree, visit } from 'jsonc-parser';
import { countLineBreaks } from '../../common/text';
import { UserError } from '../../common/user-error';
import type { Entries } from '../setting-names';
import { readTextFile } from './text-file';

/** .NET has the same limit. */
const MAX_DEPTH = 64;

/** Reads JSON with comments, flattened as .NET does: `{"A": {"B": 1}}` gives `A:B`. */
export function readJsonFile(path: string): Entries | undefined {
  const text = readTextFile(path);
  if (text === undefined) return undefined;
  refuseDeepNesting(path, text);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  // The message gives only the line's number, because the line's text may hold a secret.
  if (errors[0]) {
    const line = countLineBreaks(text.slice(0, errors[0].offset)) + 1;
    throw new UserError(
      `${path} is not valid JSON at line ${line}; check the quotes, commas and backslashes there`,
    );
  }
  if (root && root.type !== 'object')
    throw new UserError(`${path} must hold a JSON object of names and values`);
  return root ? flatten(root, [], text) : [];
}

/** The depth is checked first, because the parser is recursive and could overflow the stack. */
function refuseDeepNesting(path: string, text: string): void {
  let depth = 0;
  const enter = (): void => {
    if (++depth > MAX_DEPTH) throw new UserError(`${path} is nested over ${MAX_DEPTH} deep; flatten it`);
  };
  const leave = (): void => void depth--;
  visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave });
}

function flatten(node: Node, path: string[], text: string): Entries {
  const children = node.children ?? [];
  switch (node.type) {
    case 'object':
      return children.flatMap(({ children: [name, value] = [] }) =>
        value ? flatten(value, [...path, String(name?.value).trim()], text) : [],
      );
    case 'array':
      return children.flatMap((item, index) => flatten(item, [...path, String(index)], text));
    case 'null':
      return [];
    case 'string':
      return [[path.join(':'), String(node.value)]];
    default:
      // The value is taken as it was written, so that a long number keeps all its digits.
      return [[path.join(':'), text.slice(node.offset, node.offset + node.length)]];
  }
}
