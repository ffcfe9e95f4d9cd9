import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 5;

/** Makes a function that gives the event loop a turn whenever the work has held it for a slice. */
export function createPacer(): () => Promise<void> | undefined {
  let sliceEnd = performance.now() + SLICE_MS;
  return () => {
    if (performance.now() < sliceEnd) return undefined;
    return nextTurn().then(() => void (sliceEnd = performance.now() + SLICE_MS));
  };
}
