import { createContext, runInContext } from 'node:vm';
import fc from 'fast-check';
import { keepHeapSmall } from '../../src/common/heap';

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

/** Linear work on the largest input takes milliseconds, and quadratic work far longer. This tells them apart. */
export const CAP_MS = 3000;
const MAX_GROWTH_BYTES = 600e6;

export const TEST_TIMEOUT_MS = SECONDS * 1000 + 120_000;

// As the command does. Else a long run would measure how much garbage V8 leaves on a large machine.
if (SECONDS) keepHeapSmall();

const context = createContext();

/** Ends work that holds the thread for longer than the cap, which no timer could. */
export function capped<Result>(work: () => Result): Result {
  return runInContext('work()', Object.assign(context, { work }), { timeout: CAP_MS });
}

/**
 * Tries `runs` inputs. With FUZZ_SECONDS, it goes on with further seeds for its `share` of that time.
 * A failure prints its seed, for FUZZ_SEED.
 */
export async function fuzz<Input>(
  inputs: fc.Arbitrary<Input>,
  check: (input: Input) => unknown,
  { runs, share }: { runs: number; share: number },
) {
  const [deadline, memory] = [Date.now() + SECONDS * 1000 * share, process.memoryUsage.rss()];
  const property = fc.asyncProperty(inputs, async (input) => void (await check(input)));
  let seed = SEED;
  do {
    const result = await fc.check(property, { seed: seed++, numRuns: runs, endOnFailure: true });
    if (result.failed) {
      const input = fc.stringify(result.counterexample?.[0]);
      const shown = input.length > 700 ? `${input.slice(0, 400)} … ${input.slice(-300)}` : input;
      throw new Error(
        `FUZZ_SEED=${result.seed} fails on ${shown}\n${String(result.errorInstance).slice(0, 1000)}`,
      );
    }
    expect(process.memoryUsage.rss() - memory).toBeLessThan(MAX_GROWTH_BYTES);
  } while (Date.now() < deadline);
}

const AWKWARD = [
  ...'\0\t\n\r "\'`\\/#%&=;:,.-_@?$+*{}[]<>()“”‘’éß🦀\ufeff\u2028\u0301\ud800',
  '\u0301\u0316',
  '__proto__',
  'constructor',
  '1e999',
  '9'.repeat(20),
  'eyJ',
  '%40',
];

/** A sample with a few pieces put in, cut out, or repeated until the text is up to `maxLength` long. */
export function mutationsOf(samples: string[], words: string[], maxLength: number) {
  const piece = fc.oneof(fc.constantFrom(...AWKWARD), fc.constantFrom(...words), fc.string({ maxLength: 4 }));
  const change = fc.record({
    kind: fc.constantFrom('insert', 'insert', 'replace', 'replace', 'cut', 'copy', 'pump', 'pump own'),
    at: fc.nat({ max: 1000 }),
    length: fc.integer({ min: 1, max: 12 }),
    pieces: fc.array(piece, { minLength: 1, maxLength: 2 }),
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(change, { minLength: 1, maxLength: 3 }))
    .map(([sample, changes]) =>
      changes.reduce((text, { kind, at, length, pieces }) => {
        const start = at % (text.length + 1);
        const [added, own] = [pieces.join(''), text.slice(start, start + length)];
        const pump = (unit: string) => unit.repeat(Math.max(0, maxLength - text.length) / (unit.length || 1));
        const middle = {
          insert: () => added + own,
          replace: () => added,
          cut: () => '',
          copy: () => own + own,
          pump: () => pump(added) + own,
          'pump own': () => pump(own),
        }[kind]();
        return text.slice(0, start) + middle + text.slice(start + length);
      }, sample),
    );
}
