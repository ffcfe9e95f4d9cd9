import { readFileSync } from 'node:fs';
import { meanwhile } from './measure.mjs';

/** Empty for a process that has ended. */
function procFile(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

export const megabytes = (pid, field) =>
  (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(procFile(`${pid}/status`))?.[1] ?? 0) * 1024) / 1e6;

/** The CPU time of all of a process's threads. Linux counts it in hundredths of a second. */
export function cpuMsOf(pid) {
  const [user = 0, system = 0] = procFile(`${pid}/stat`).split(' ').slice(13, 15).map(Number);
  return (user + system) * 10;
}

/** The peak memory of a process until `work` has settled: its own, and together with its children. */
export async function watchMemory(pid, work) {
  const sample = () => {
    const children = procFile(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
    // The memory pages of the Node binary are shared, so they count only once.
    const all = children.reduce((sum, child) => sum + megabytes(child, 'RssAnon'), megabytes(pid, 'VmRSS'));
    return [megabytes(pid, 'VmHWM'), all];
  };
  const samples = [...(await meanwhile(work, sample)), sample()];
  return { own: Math.max(...samples.map(([own]) => own)), all: Math.max(...samples.flat()) };
}
