import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { LENIENT } from './read-csv';
import { splitRegularCsv } from './regular-csv';

const isFilled = (cells: string[]) => cells.some(Boolean);

it('gives the cells that csv-parse gives, or leaves the text to it', () => {
  const unit = fc.constantFrom('a', 'é', ' ', ',', ',', ';', '\t', '"', '""', '"a,\n b"', '\n', '\r\n', '\r');
  let taken = 0;
  fc.assert(
    fc.property(
      fc.string({ unit, maxLength: 10 }),
      fc.constantFrom(',', ';', '\t', '|'),
      (text, delimiter) => {
        const rows = splitRegularCsv(text, delimiter);
        if (!rows) return;
        taken++;
        expect(rows.filter(isFilled)).toEqual(parse(text, { ...LENIENT, delimiter }).filter(isFilled));
      },
    ),
    { seed: 20310304, numRuns: 3000 },
  );
  expect(taken).toBeGreaterThan(500);
});
