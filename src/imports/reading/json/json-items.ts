import { createScanner, parse as parseWithComments, visit } from 'jsonc-parser';
import { UserError } from '../../../common/user-error';
import { MAX_RECORD_LENGTH, numberedLines } from '../lines';

/** One item of the array, or one of the JSON Lines. Its value is undefined if it does not parse. */
export type Item = [value: unknown, line: number];
export type JsonObject = Record<string, unknown>;

const MAX_DEPTH = 32;
export const EXPECTED =
  'it must be an array of objects, an object that holds one, or one object on each line';

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function itemsOf(text: string): Iterable<Item> {
  return isJsonLines(text) ? itemsOfLines(text) : itemsOfArray(text);
}

/** The text's value, if that is one object. */
export function soleObjectOf(text: string): JsonObject | undefined {
  if (/^\s*\[/.test(text)) return undefined;
  const value =
    parseValue(text) ?? (isJsonLines(text) || !isShallow(text) ? undefined : parseLeniently(text));
  return isObject(value) ? value : undefined;
}

/** The lenient parser is recursive, so deep nesting could overflow the stack. */
function isShallow(text: string): boolean {
  const scanner = createScanner(text, true);
  for (let depth = 0; depth <= MAX_DEPTH;) {
    scanner.scan();
    const token = text.charAt(scanner.getTokenOffset());
    if (token === '') return true;
    depth += Number('{['.includes(token)) - Number('}]'.includes(token));
    if (depth < 0) break;
  }
  return false;
}

/** The items of the array that an object has under a key, each with the line on which it starts. */
export function itemsUnder(key: string, whole: JsonObject, text: string): Item[] {
  if (!isShallow(text)) throw tooDeep();
  const lines: number[] = [];
  visit(text, {
    onObjectBegin(_offset, _length, line, _column, pathOf) {
      const [name, index, deeper] = pathOf();
      if (name === key && typeof index === 'number' && deeper === undefined) lines[index] = line + 1;
    },
  });
  return (whole[key] as unknown[]).map((item, index) => [item, lines[index] ?? 1]);
}

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** This parser is much slower, so it is used only for what `JSON.parse` refuses: comments and trailing commas. */
function parseLeniently(text: string): unknown {
  const options = { allowTrailingComma: true };
  const onError = (): never => {
    throw new SyntaxError();
  };
  try {
    // After an error the parser skips closing brackets, so it could nest deeper than the depth that was checked.
    visit(text, { onError }, options);
  } catch {
    return undefined;
  }
  return parseWithComments(text, [], options);
}

function isJsonLines(text: string): boolean {
  const [first = ''] = /^.*/.exec(text.trimStart().slice(0, MAX_RECORD_LENGTH)) ?? [];
  return first.startsWith('{') && parseValue(first) !== undefined;
}

function* itemsOfLines(text: string): Generator<Item> {
  for (const [line, number] of numberedLines(text)) {
    if (line.length > MAX_RECORD_LENGTH) throw tooLong(number);
    if (/^\s*(?:\/\/.*)?$/.test(line)) continue;
    const value = parseValue(line);
    if (isDeeperThan(MAX_DEPTH, value)) throw tooDeep(number);
    yield [value, number];
  }
}

function isDeeperThan(depth: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((part) => isDeeperThan(depth - 1, part));
}

/** Cuts the text into items, so that each item has a line number and the whole array is never built at once. */
function* itemsOfArray(text: string): Generator<Item> {
  const scanner = createScanner(text, true);
  const next = (): string => (scanner.scan(), text.charAt(scanner.getTokenOffset()));
  const line = (): number => scanner.getTokenStartLine() + 1;
  const invalid = (at: number): UserError =>
    new UserError(`is not valid JSON at or after line ${at}, or is cut off; ${EXPECTED}`);

  const readItem = (first: string): Item => {
    const [start, startLine] = [scanner.getTokenOffset(), line()];
    for (let token = first, depth = 0; ; token = next()) {
      if (token === '{' || token === '[') depth++;
      if (token === '}' || token === ']') depth--;
      if (token === '' || depth < 0) throw invalid(startLine);
      if (depth > MAX_DEPTH) throw tooDeep(startLine);
      if (scanner.getPosition() - start > MAX_RECORD_LENGTH) throw tooLong(startLine);
      if (depth === 0) break;
    }
    const slice = text.slice(start, scanner.getPosition());
    const value = slice === 'null' ? null : (parseValue(slice) ?? parseLeniently(slice));
    if (value === undefined) throw invalid(startLine);
    return [value, startLine];
  };

  let isInArray = false;
  for (let token = next(), previous = ''; token !== ''; previous = token, token = next()) {
    if (token === (isInArray ? ']' : '[')) isInArray = !isInArray;
    else if (token !== ',') yield readItem(token);
    else if (previous === ',') throw invalid(line());
  }
  if (isInArray) throw invalid(line());
}

function tooLong(line: number): UserError {
  return new UserError(`has an item of over a million characters at line ${line}; ${EXPECTED}`);
}

function tooDeep(line?: number): UserError {
  return new UserError(`is nested over ${MAX_DEPTH} deep${line ? ` at line ${line}` : ''}; ${EXPECTED}`);
}
