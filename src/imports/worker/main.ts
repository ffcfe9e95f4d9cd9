// The entry point of a reading process. It has no settings and no database.
import { UserError } from '../../common/user-error';
import { checkFiles } from '../checking/check-files';
import { type Answer, type Job, LISTS } from './messages';

/** A batch of longer rows has fewer. */
const CHARACTERS_PER_ROW = 500;
const PROGRESS_MS = 100;
const parent = process.ppid;

const send = (answer: Answer): Promise<unknown> => new Promise((sent) => process.send?.(answer, sent));

async function run({ files, options, maxOutputBytes, rowsPerBatch }: Job): Promise<Answer> {
  const name = files.length === 1 ? files[0]?.name : 'the call';
  let nextProgress = 0;
  const checked = await checkFiles(files, options, (done, total) => {
    if (performance.now() < nextProgress) return;
    nextProgress = performance.now() + PROGRESS_MS;
    // While it reads, it would not hear that the service has been killed.
    if (process.ppid !== parent) process.exit();
    void send({ kind: 'progress', done, total });
  });
  let size = 0;
  for (const list of LISTS) {
    for (const json of piecesOf(checked[list], rowsPerBatch)) {
      // A series repeats its text for each date.
      if ((size += json.length) > maxOutputBytes)
        throw new UserError(
          `${name} makes over ${Math.round(maxOutputBytes / 2 ** 20)} MiB of events, the limit for its size; split it`,
        );
      await send({ kind: 'piece', list, json });
    }
  }
  return {
    kind: 'done',
    summary: { rowCount: checked.rows.length, warnings: checked.warnings, legacy: checked.legacy },
  };
}

function* piecesOf(items: unknown[], maxItems: number): Generator<Buffer> {
  for (let next = 0; next < items.length;) {
    const texts: string[] = [];
    for (
      let length = 0;
      next < items.length && texts.length < maxItems && length < maxItems * CHARACTERS_PER_ROW;
      next++
    ) {
      const text = JSON.stringify(items[next]);
      texts.push(text);
      length += text.length;
    }
    yield Buffer.from(`[${texts.join()}]`);
  }
}

function explain(error: unknown): Answer {
  if (error instanceof UserError) return { kind: 'refused', message: error.message };
  return { kind: 'bug', stack: error instanceof Error ? error.stack : String(error) };
}

process.on('message', (job: Job) => void run(job).catch(explain).then(send));
// Ctrl-C and systemd signal the whole group, while the service still finishes its requests.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
