import { createScanner, parse as parseWithComments, type ParseError } from 'jsonc-parser';
import { UserError } from '../../common/user-error';
import type { FileContent, ReadContext } from './file-content';
import { MAX_RECORD_LENGTH, numberedLines } from './lines';
import { Columns, MISSING_COLUMNS } from './records/columns';
import { type FileRecord, recordsToRows } from './records/records-to-rows';

/** One item of the array, or one of the JSON Lines. Its value is undefined if it does not parse. */
type Item = [value: unknown, line: number];

const MAX_DEPTH = 32;
const EXPECTED = 'it must be an array of objects, or one object on each line';

export async function readJson(text: string, context: ReadContext): Promise<FileContent> {
  const records: FileRecord[] = [];
  const columnsByKeys = new Map<string, Columns>();
  for (const [value, line] of isJsonLines(text) ? itemsOfLines(text) : itemsOfArray(text)) {
    context.count(1);
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    const keys = isObject ? Object.keys(value) : [];
    const columns = columnsByKeys.get(keys.join('\0')) ?? new Columns(keys);
    columnsByKeys.set(keys.join('\0'), columns);
    const problem = isObject ? undefined : `this is not ${value === undefined ? 'valid JSON' : 'an object'}`;
    records.push({ line, columns, values: isObject ? Object.values(value) : [], problem });
    await context.pace();
  }
  if (records.length > 0 && !records.some(({ columns }) => columns.has('title') || columns.has('date'))) {
    throw new UserError(`has no object with ${MISSING_COLUMNS}; ${EXPECTED}`);
  }
  return { rows: await recordsToRows(records, context) };
}

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Much slower, and so only for what `JSON.parse` refuses: comments and trailing commas. */
function parseLeniently(text: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parseWithComments(text, errors, { allowTrailingComma: true });
  return errors.length > 0 ? undefined : value;
}

function isJsonLines(text: string): boolean {
  const [first = ''] = /^.*/.exec(text.trimStart().slice(0, MAX_RECORD_LENGTH)) ?? [];
  return first.startsWith('{') && parseValue(first) !== undefined;
}

function* itemsOfLines(text: string): Generator<Item> {
  for (const [line, number] of numberedLines(text)) {
    if (line.length > MAX_RECORD_LENGTH) throw tooLong(number);
    if (!/^\s*(\/\/.*)?$/.test(line)) yield [parseValue(line), number];
  }
}

/** Cuts the text into its items, so that each has its line and the whole is never built at once. */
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
      if (token === '' || depth < 0 || depth > MAX_DEPTH) throw invalid(startLine);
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
