import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../src/common/user-error';
import { EVENT_FIELDS, READ_ONLY_FIELDS } from '../../src/events/dto/create-event.dto';
import { serviceLimits } from '../../src/imports/worker/reading-limits';
import { ReadingProcess } from '../../src/imports/worker/reading-process';
import { sample } from '../files/calendars';
import { partsOf, XLSX, zipOf } from '../files/workbooks';
import { startService } from '../support/site';
import { calendar, html, humanDate, json, mutated, sheet } from './files-generators';

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const SEED = Number(process.env.FUZZ_SEED ?? 20310304);

const samples = (extension: string) =>
  fc.constantFrom(
    ...readdirSync(join(__dirname, '../files/samples'))
      .filter((name) => name.endsWith(extension))
      .map((name) => sample(name).toString('latin1')),
  );
const asBytes = (text: string) => Buffer.from(text);
const quoted = (cell: string) => `"${cell.replaceAll('"', '""')}"`;

const PARTS = partsOf({
  Events: [
    ['Title', 'Date', 'Time'],
    ['Go', { days: 47911, as: 'date' }, { days: 0.75, as: 'time' }],
    [5, true, '6 PM'],
  ],
});
const workbook = fc
  .constantFrom(...Object.keys(PARTS))
  .chain((path) => mutated(fc.constant(PARTS[path])).map((xml) => zipOf({ ...PARTS, [path]: xml })));

const KINDS: [kind: string, type: string, file: fc.Arbitrary<Buffer>][] = [
  [
    'calendars',
    'text/calendar',
    fc.oneof(calendar, mutated(calendar), mutated(samples('.ics'))).map(asBytes),
  ],
  ['sheets', 'text/csv', fc.oneof(sheet, mutated(sheet), mutated(samples('.csv'))).map(asBytes)],
  ['JSON', 'application/json', fc.oneof(json, mutated(json), mutated(samples('.json'))).map(asBytes)],
  [
    'workbooks',
    XLSX,
    fc.oneof(
      workbook,
      mutated(fc.constant(zipOf(PARTS).toString('latin1'))).map((text) => Buffer.from(text, 'latin1')),
    ),
  ],
  [
    'HTML',
    'application/json',
    fc
      .oneof(html, mutated(html))
      .map((description) => asBytes(JSON.stringify([{ title: 'Go', date: '2031-03-04', description }]))),
  ],
  [
    'human dates',
    'text/csv',
    fc
      .tuple(mutated(humanDate), humanDate, humanDate, humanDate)
      .map((cells) => asBytes(`title,date,time,end date,end time\nGo,${cells.map(quoted)}`)),
  ],
];

/** A long run shares its time among the tests. */
const runs = (short: number) => ({
  seed: SEED,
  endOnFailure: true,
  ...(SECONDS
    ? { numRuns: Infinity, interruptAfterTimeLimit: (SECONDS * 1000) / (2 * KINDS.length) }
    : { numRuns: short }),
});
jest.setTimeout(180_000 + SECONDS * 1000);

const shown = (bytes: Buffer) =>
  JSON.stringify(
    bytes
      .toString('latin1')
      .replace(/(.{1,40}?)\1{50,}/gs, '«$1…»')
      .slice(0, 3000),
  );

/** Fails with the file in a readable form. */
function forAll(file: fc.Arbitrary<Buffer>, short: number, check: (bytes: Buffer) => Promise<void>) {
  const printable = file.map((bytes) => ({ bytes, [fc.toStringMethod]: () => shown(bytes) }));
  return fc.assert(
    fc.asyncProperty(printable, ({ bytes }) => check(bytes)),
    runs(short),
  );
}

// The files have at most some 400 KB. At that size a cost that grows faster than the input meets a limit.
it.each(KINDS)('reads or refuses %s, well within the limits', async (_kind, type, file) => {
  let reader: ReadingProcess | undefined;
  const options = {
    now: Date.UTC(2031, 0),
    dateOrder: 'dmy' as const,
    fields: { writable: EVENT_FIELDS, readOnly: [...READ_ONLY_FIELDS] },
  };
  await forAll(file, 60, async (bytes) => {
    if (!reader?.isAlive) reader = new ReadingProcess(serviceLimits(0));
    const refusal = await reader
      .read({ files: [{ name: 'body', bytes, type }], options })
      .catch((error) => error);
    if (!(refusal instanceof Error)) return;
    // Many rules take long, and a workbook can name a cell far away. Those are what the limits are for.
    const mayMeetLimit = bytes.toString('latin1').split('FREQ').length > 20 || type === XLSX;
    if (!(refusal instanceof UserError) || (/limit of (time|memory)/.test(refusal.message) && !mayMeetLimit))
      throw refusal;
  }).finally(() => reader?.end());
});

it.each(KINDS)(
  'stores of %s only what it can serve, and nothing the second time',
  async (_kind, type, file) => {
    const api = await startService();
    let round = 0;
    await forAll(
      file.filter(({ length }) => length > 0),
      12,
      async (bytes) => {
        const query = `?dateOrder=mdy&tag=round${round++}`;
        const { status } = await api.import(bytes, type, query);
        expect([200, 400]).toContain(status);
        if (status === 400) return;
        expect((await api.import(bytes, type, query)).body).toMatchObject({ created: 0, updated: 0 });
        await api.read(`/api/events.ics?tag=round${round - 1}&limit=20`);
      },
    );
  },
);
