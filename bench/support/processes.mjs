import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cpuMsOf, megabytes } from './tree-memory.mjs';

export const MAIN = join(import.meta.dirname, '../../dist/main.js');
export const MACHINE = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;

const START_PATIENCE_MS = 60_000;
const scratch = mkdtempSync(join(tmpdir(), 'coding-events-bench-'));
const children = new Set();

process.on('SIGINT', () => process.exit(130));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});

export const newFolder = () => mkdtempSync(join(scratch, 'run-'));

/** A Node process that sees none of the user's settings. Its memory is read from Linux's /proc. */
export function launch(args, { cwd = newFolder(), env = {}, stderr = 'inherit' } = {}) {
  const options = { cwd, env: { HOME: cwd, ...env }, stdio: ['ignore', 'pipe', stderr] };
  const child = spawn(process.execPath, args, options);
  children.add(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (output += text));
  const ended = once(child, 'close').then(([status]) => (children.delete(child), { status, output }));
  return {
    pid: child.pid,
    ended,
    cpuMs: () => cpuMsOf(child.pid),
    memory: () => megabytes(child.pid, 'VmRSS'),
    peakMemory: () => megabytes(child.pid, 'VmHWM'),
    stop: () => (child.kill('SIGTERM'), ended),
  };
}

/** `argsFor` is given a free port. The result includes the time from the spawn to the first answer. */
export async function startServer(argsFor, options) {
  const port = await freePort();
  const start = performance.now();
  const server = launch(argsFor(String(port)), options);
  while (!(await answers(port))) {
    if (performance.now() - start > START_PATIENCE_MS) throw new Error(`${argsFor(port)} did not start`);
    await sleep(10);
  }
  return { ...server, url: `http://127.0.0.1:${port}`, readyMs: performance.now() - start };
}

export function startService(databaseUrl, { main = MAIN, env = {}, nodeArgs = [] } = {}) {
  return startServer((port) => [...nodeArgs, main, '--port', port], {
    env: { DATABASE_URL: databaseUrl, ...env },
  });
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function answers(port) {
  const socket = connect(port, '127.0.0.1');
  socket.write('GET /health HTTP/1.1\r\nhost: localhost\r\n\r\n');
  return once(socket, 'data')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
