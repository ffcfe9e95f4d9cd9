import { type Command, CommanderError } from 'commander';
import { redact } from './redact';
import { errorCode, UserError } from './user-error';

const FAILURE = 1;
const WRONG_CALL = 2;

/** Runs the command line, reports a failure in one message, and ends the process with 0, 1 or 2. */
export async function runProgram(program: Command, defaultCommand: string): Promise<never> {
  const words = process.argv.slice(2);
  // Commander's own default command is not used, because it would treat a misspelt command as an argument.
  const isDefault = words.length === 0 || /^-(?!(h|V|-help|-version)$)/.test(words[0] ?? '');
  process.stdout.on('error', (error) => {
    // EPIPE only means that the reader of a pipe, such as `head`, has stopped reading.
    if (errorCode(error) !== 'EPIPE') throw error;
  });
  try {
    await program.parseAsync(isDefault ? [defaultCommand, ...words] : words, { from: 'user' });
  } catch (error) {
    process.exitCode = report(error);
  }
  // An unresponsive vault or database may still hold a socket open, which must not keep the process alive.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))),
  );
  process.exit();
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  const text =
    error instanceof UserError
      ? error.message
      : redact(error instanceof Error ? (error.stack ?? '') : String(error));
  console.error(`error: ${text}`);
  return FAILURE;
}
