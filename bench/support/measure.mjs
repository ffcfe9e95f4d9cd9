import { setTimeout as sleep } from 'node:timers/promises';

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))];
}

export const median = (values) => percentile(values, 0.5);
export const whole = (number) => Math.round(number).toLocaleString('en-US');

export function printTable(title, rows) {
  const lines = [Object.keys(rows[0]), Object.keys(rows[0]).map(() => '---'), ...rows.map(Object.values)];
  console.log(`\n${title}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

export const post = (path, body) => ({
  method: 'POST',
  path,
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
});

/** The milliseconds that one request takes, with its body. */
export async function timeRequest(url, { path, ...options }) {
  const start = performance.now();
  const response = await fetch(url + path, options);
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`failed run: ${path} gave ${response.status}`);
  return performance.now() - start;
}

/** Calls `sample` repeatedly until `work` has settled, and returns the samples. */
export async function meanwhile(work, sample) {
  let isDone = false;
  const finish = () => (isDone = true);
  work.then(finish, finish);
  const samples = [];
  for (; !isDone; await sleep(20)) samples.push(await sample());
  await work;
  return samples;
}
