import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import ts from 'typescript';
import { redact } from '../../src/common/redact';
import { foldCase, foldCaseAndAccents } from '../../src/common/text';
import { capped, fuzz, TEST_TIMEOUT_MS } from './fuzzing';

// ESLint's rules see runs of one character. They miss a pattern that is slow on a repeated word, such as `eyJ`.

jest.setTimeout(TEST_TIMEOUT_MS);

const SOURCE = join(__dirname, '../../src');
const SIZE = 300_000;
const pump = (unit: string) => unit.repeat(SIZE / unit.length);

function patternsIn(file: string) {
  const literals: string[] = [];
  const visit = (node: ts.Node) => {
    if (ts.isRegularExpressionLiteral(node)) literals.push(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(join(SOURCE, file), 'utf8'), ts.ScriptTarget.Latest));
  return literals.map((text) => new RegExp(text.slice(1, text.lastIndexOf('/')), text.split('/').at(-1)));
}

/** The pattern's own words and signs, and one character of each common class. */
function piecesOf({ source }: RegExp) {
  const plain = source.replace(/\\p\{\w+\}|\\u\w{4}|\\[a-z]|\(\?<?[:=!]|\{\d*,?\d*\}/gi, ' ');
  const own = plain.match(/[a-z]+|\\.|[^\s^$*+?()[\]|]/gi) ?? [];
  return [...new Set([...own.map((piece) => piece.replace(/^\\/, '')), ...'a1 \n'])];
}

const PATTERNS = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
  .filter((file) => /(?<!\.spec)\.ts$/.test(file))
  .sort()
  .flatMap((file) => patternsIn(file).map((pattern) => ({ file, pattern, pieces: piecesOf(pattern) })))
  .filter(({ pattern }) => /[*+]|,\}/.test(pattern.source));

function isSlow(pattern: RegExp, text: string) {
  try {
    capped(() => text.search(pattern));
    return false;
  } catch {
    return true;
  }
}

it('would notice a pattern that reads a run again from each of its words', () => {
  const pattern = /eyJ[\w-]+\.[\w-]+/;
  expect(piecesOf(pattern)).toContain('eyJ');
  expect(isSlow(pattern, pump('eyJ'))).toBe(true);
});

it('finds no pattern of the source slow on a run of one of its pieces', () => {
  expect(PATTERNS.length).toBeGreaterThan(30);
  const slow = PATTERNS.filter(({ pattern, pieces }) =>
    pieces.some((piece) => isSlow(pattern, `${pump(piece)}\0`)),
  );
  expect(slow.map(({ file, pattern }) => `${file}: ${pattern}`)).toEqual([]);
});

it('finds none slow on runs of several pieces, between others', () =>
  fuzz(
    fc.constantFrom(...PATTERNS).chain(({ file, pattern, pieces }) => {
      const text = (minLength) => fc.string({ unit: fc.constantFrom(...pieces), minLength, maxLength: 3 });
      return fc.tuple(fc.constant(file), fc.constant(pattern), text(0), text(1), text(0));
    }),
    ([, pattern, before, unit, after]) => expect(isSlow(pattern, before + pump(unit) + after)).toBe(false),
    { runs: 500, share: 1 },
  ));

it.each(['eyJ', 'eyJ.', 'a@', 'a%40a', '@a.', 'a', '\u0301\u0316', '\uff9e\u0316'])(
  'redacts and folds a long run of %j',
  (unit) => {
    const text = `x@a${pump(unit)}`;
    for (const work of [redact, foldCase, foldCaseAndAccents]) expect(capped(() => work(text))).not.toBe('');
  },
);
