import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { UserError } from '../../common/user-error';
import type { CheckOptions, ImportFile } from '../checking/check-files';
import { CheckedInput } from './checked-input';
import type { Answer, Job } from './messages';
import type { ReadingLimits } from './reading-limits';

// Tests load this file as TypeScript, which Node cannot run. The child process then starts from the built file.
const ENTRY = __filename.endsWith('.ts')
  ? join(__dirname, '../../../dist/imports/worker/main.js')
  : join(__dirname, 'main.js');

export interface Reading {
  files: ImportFile[];
  options: Omit<CheckOptions, 'maxUnpackedBytes'>;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

/**
 * Reads files under limits of time and memory. This is a process and not a thread, because a thread that exceeds its
 * heap limit in one large step crashes the whole service.
 */
export class ReadingProcess {
  private readonly child: ChildProcess;
  private complaint = '';

  constructor(private readonly limits: ReadingLimits) {
    this.child = fork(ENTRY, {
      execArgv: [`--max-old-space-size=${limits.heapMebibytes}`, '--heap-growing-percent=40'],
      // It handles strangers' files, and has no use for the service's secrets.
      env: {},
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.child.on('error', () => this.end());
    this.child.stderr?.on(
      'data',
      (text: Buffer) => (this.complaint = (this.complaint + text.toString()).slice(0, 4000)),
    );
  }

  get isAlive(): boolean {
    return this.child.connected && !this.child.killed;
  }

  /** One reading at a time. Throws a `UserError` if a file cannot be read at all, or not within the limits. */
  read({ files, options, signal, onProgress }: Reading): Promise<CheckedInput> {
    const { child, limits } = this;
    const name = files.length === 1 ? files[0]?.name : 'the call';
    const pieces: (Answer & { kind: 'piece' })[] = [];
    return new Promise((resolve, reject) => {
      const settle = (result: CheckedInput | Error): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', onAbort);
        child.off('message', onAnswer).off('close', onClose).off('error', settle);
        if (result instanceof CheckedInput) resolve(result);
        else reject(result);
      };
      const stop = (reason: Error): void => (this.end(), settle(reason));
      const onAbort = (): void => stop(signal?.reason as Error);
      const onClose = (): void => settle(this.explainEnd(name));
      const onAnswer = (answer: Answer): void => {
        if (answer.kind === 'piece') pieces.push(answer);
        else if (answer.kind === 'progress') onProgress?.(answer.done, answer.total);
        else if (answer.kind === 'done') settle(new CheckedInput(answer.summary, pieces));
        else if (answer.kind === 'refused') settle(new UserError(answer.message));
        else stop(explainBug(name, answer.stack));
      };
      const timer = setTimeout(
        () =>
          stop(
            new UserError(
              `${name} takes over ${limits.seconds} seconds to read, the limit of time for its size; ${REMEDY}`,
            ),
          ),
        limits.seconds * 1000,
      );
      signal?.addEventListener('abort', onAbort);
      child.on('message', onAnswer).on('close', onClose).on('error', settle);
      if (signal?.aborted) return onAbort();
      const { maxOutputBytes, maxStoredBytes, maxUnpackedBytes, rowsPerBatch } = limits;
      // Sending fails only if the process has ended, which `onClose` reports.
      child.send(
        {
          files,
          options: { ...options, maxUnpackedBytes },
          maxOutputBytes,
          maxStoredBytes,
          rowsPerBatch,
        } satisfies Job,
        () => undefined,
      );
    });
  }

  end(): void {
    this.child.kill('SIGKILL');
  }

  private explainEnd(name?: string): Error {
    if (!/out of memory|invalid (?:array|table|size)/i.test(this.complaint))
      return new Error(
        `the reading process ended with ${this.child.signalCode ?? this.child.exitCode}: ${this.complaint}`,
      );
    return new UserError(
      `${name} takes over ${this.limits.heapMebibytes} MiB to read, the limit of memory for its size; ${REMEDY}`,
    );
  }
}

const REMEDY = 'split it, or use the command "coding-events import"';

/** A file that overflows the stack, or makes too long a string, has met a limit and is not a bug. */
function explainBug(name?: string, stack = ''): Error {
  return /^RangeError: (?:Maximum call stack|Invalid (?:string|array) length|Array buffer allocation)/.test(
    stack,
  )
    ? new UserError(`${name} has a part that is past the limit of memory for one value; shorten it`)
    : new Error(`the reading process failed: ${stack}`);
}
