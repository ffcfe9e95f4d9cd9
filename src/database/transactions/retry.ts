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

/** For a transaction that looks a row up and inserts it: if another got there first, a second run sees its row. */
export function retryLostRace<Result>(transaction: () => Promise<Result>): Promise<Result> {
  return retryOn(isLostRace, transaction);
}
