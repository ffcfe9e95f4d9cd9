import { setTimeout as sleep } from 'node:timers/promises';
import { isLostRace } from '../errors';

const MAX_ATTEMPTS = 10;
const BACK_OFF_MS = 10;

export async function retryOn<Result>(
  isPassing: (error: unknown) => boolean,
  work: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!isPassing(error) || attempt === MAX_ATTEMPTS) throw error;
      await sleep(Math.random() * BACK_OFF_MS * attempt);
    }
  }
}

/**
 * Wraps a transaction that looks a row up and then inserts it.
 * If another transaction inserted the row first, this one runs again and finds it.
 */
export function retryLostRace<Result>(transaction: () => Promise<Result>): Promise<Result> {
  return retryOn(isLostRace, transaction);
}
