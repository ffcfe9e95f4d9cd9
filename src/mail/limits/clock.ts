import { Between, type FindOperator } from 'typeorm';

export const HOUR_MS = 3_600_000;

/**
 * How far the clocks of two instances may differ. A time that is further in the future was written by an instance with
 * a wrong clock.
 */
export const CLOCK_TOLERANCE_MS = 60_000;

/** Matches the times of the recent past. It leaves out future times, which would use up a limit for too long. */
export function withinLast(ms: number): FindOperator<number> {
  return Between(Date.now() - ms + 1, Date.now() + CLOCK_TOLERANCE_MS);
}
