import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 5;

/** Makes a function to await in a long loop. It lets other requests run every few milliseconds. */
export function createPacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return nextTurn().then(() => void (sliceEnd = performance.now() + SLICE_MS));
  };
}
