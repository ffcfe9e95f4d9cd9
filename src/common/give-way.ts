import { setImmediate as nextTurn } from 'node:timers/promises';

/** A turn of the event loop that is shorter than this has had nothing to do. */
const IDLE_TURN_MS = 0.05;
const MAX_WAIT_MS = 30;

/**
 * Waits while the event loop has other work, but no longer than `maxWaitMs`. Long tasks call this between their steps.
 * One turn would not be enough, because Node accepts only one waiting connection in each turn.
 */
export async function giveWay(maxWaitMs = MAX_WAIT_MS): Promise<void> {
  const deadline = performance.now() + maxWaitMs;
  for (let idleTurns = 0; idleTurns < 2 && performance.now() < deadline;) {
    const start = performance.now();
    await nextTurn();
    idleTurns = performance.now() - start < IDLE_TURN_MS ? idleTurns + 1 : 0;
  }
}
