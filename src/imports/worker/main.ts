// The entry point of a reading process. It has no settings and no database.
import { UserError } from '../../common/user-error';
import { checkFiles } from '../checking/check-files';
import { type Answer, type Job, LISTS } from './messages';
import { pack } from './pieces';

const PROGRESS_MS = 100;
const parent = process.ppid;

const send = (answer: Answer): Promise<unknown> => new Promise((sent) => process.send?.(answer, sent));

async function run({ files, options, maxOutputBytes, maxStoredBytes, rowsPerBatch }: Job): Promise<Answer> {
  const name = files.length === 1 ? files[0]?.name : 'the call';
  let nextProgress = 0;
  const checked = await checkFiles(files, options, (done, total) => {
    if (performance.now() < nextProgress) return;
    nextProgress = performance.now() + PROGRESS_MS;
    // Reading blocks the event loop, so the `disconnect` event would not arrive if the service were killed.
    if (process.ppid !== parent) process.exit();
    void send({ kind: 'progress', done, total });
  });
  const tooMuch = (limit: number, what: string): UserError =>
    new UserError(
      `${name} makes over ${Math.round(limit / 2 ** 20)} MiB of ${what}, the limit for its size; split it`,
    );
  let [packedSize, fullSize] = [0, 0];
  for (const list of LISTS) {
    for (const { json, fullLength } of pack(checked[list], rowsPerBatch)) {
      if ((packedSize += json.length) > maxOutputBytes) throw tooMuch(maxOutputBytes, 'events');
      if ((fullSize += fullLength) > maxStoredBytes)
        throw tooMuch(maxStoredBytes, 'events, counting the text of a series for each date');
      await send({ kind: 'piece', list, json });
    }
  }
  return {
    kind: 'done',
    summary: {
      rowCount: checked.rows.length,
      warnings: checked.warnings,
      legacy: checked.legacy,
      label: checked.label,
    },
  };
}

function explain(error: unknown): Answer {
  if (error instanceof UserError) return { kind: 'refused', message: error.message };
  return { kind: 'bug', stack: error instanceof Error ? error.stack : String(error) };
}

process.on('message', (job: Job) => void run(job).catch(explain).then(send));
// Ctrl-C and systemd signal the whole group, while the service still finishes its requests.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
