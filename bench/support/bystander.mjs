// This client has its own thread, so that the main thread's large uploads do not add to its response times.
import { once } from 'node:events';
import { request } from 'node:http';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { listen } from './clients.mjs';
import { meanwhile } from './measure.mjs';
import { cpuMsOf } from './tree-memory.mjs';

const PATIENCE_MS = 180_000;

/** Resolves with the status, or with the reason why there was no answer. */
export function send(url, { path, body, ...options }) {
  return new Promise((resolve) => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    request(url + path, { ...options, agent: false, signal }, (response) =>
      response.resume().on('close', () => resolve(response.statusCode)),
    )
      .on('error', ({ code }) => resolve(code))
      .end(body);
  });
}

/** Takes the present cursor, and waits until a stream from there has opened. */
async function resumeStream(url) {
  const { cursor } = await (await fetch(`${url}/api/changes`)).json();
  return listen(url, cursor, 1);
}

/**
 * Sends `calls` to a service in a loop. Resolves with a function that stops the loop and returns the slowest answer:
 * its `ms`, its `name`, and the `cpuMs` that the service used meanwhile. Other load on the machine hardly affects
 * `cpuMs`.
 */
export async function startBystander({ url, pid }, calls) {
  const worker = new Worker(import.meta.filename, { workerData: { url, pid, calls } });
  await once(worker, 'message');
  return async () => (worker.postMessage('stop'), (await once(worker, 'message'))[0]);
}

if (!isMainThread) {
  const { url, pid, calls } = workerData;
  parentPort.postMessage('ready');
  const rounds = await meanwhile(once(parentPort, 'message'), async () => {
    const answers = [];
    for (const call of calls) {
      const [sent, cpuBefore] = [performance.now(), cpuMsOf(pid)];
      const status = await (call.resumesStream ? resumeStream(url) : send(url, call));
      const name = call.resumesStream ? 'a stream' : `${call.method ?? 'GET'} ${call.path}`;
      answers.push({
        name,
        ms: status < 300 ? performance.now() - sent : Infinity,
        cpuMs: cpuMsOf(pid) - cpuBefore,
      });
    }
    return answers;
  });
  parentPort.postMessage(
    rounds.flat().reduce((slowest, answer) => (answer.ms > slowest.ms ? answer : slowest)),
  );
}
