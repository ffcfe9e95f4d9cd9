import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { onCleanup } from './cleanup';

const MAIN = join(__dirname, '../../dist/main.js');

/** The built command, as a process of its own. */
export class Command {
  stdout = '';
  stderr = '';
  readonly child;
  readonly ended: Promise<{ status: number | null; stdout: string; stderr: string }>;

  constructor(
    args: string[],
    options: { cwd: string; env: NodeJS.ProcessEnv },
    input: string | Buffer = '',
    main = MAIN,
  ) {
    this.child = spawn(process.execPath, [main, ...args], options);
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.child.stdin.on('error', () => undefined).end(input);
    this.ended = once(this.child, 'close').then(([status]) => ({
      status,
      stdout: this.stdout,
      stderr: this.stderr,
    }));
    onCleanup(() => this.kill('SIGKILL'));
  }

  kill(signal: NodeJS.Signals) {
    this.child.kill(signal);
    return this.ended;
  }

  /** The service's address, once it listens. */
  listening() {
    return new Promise<string>((resolve, reject) => {
      this.child.stdout.on('data', () => {
        const url = /listening on (\S+)\n/.exec(this.stdout)?.[1];
        if (url) resolve(url);
      });
      this.ended.then(({ stderr }) => reject(new Error(`the service did not start: ${stderr}`)));
    });
  }
}
