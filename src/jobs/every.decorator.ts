import { Hook } from '../common/hooks';

export interface EveryOptions {
  /**
   * Runs the method on every serving instance, and so saves the two writes that a lease costs.
   * Use it for work that mostly finds nothing to do, and that is safe to run twice at once.
   */
  onEveryInstance?: boolean;
}

export const EVERY = new Hook<(signal: AbortSignal) => unknown, EveryOptions & { ms: number }>('Every');

/**
 * Repeats a method every `ms` milliseconds, on one serving instance at a time, and never in a command.
 * The method gets an `AbortSignal`, which tells long work that the service is stopping.
 */
export function Every(ms: number, options: EveryOptions = {}): MethodDecorator {
  if (!(ms > 0)) throw new RangeError(`@Every() needs a positive number of milliseconds, and got ${ms}`);
  return EVERY.mark({ ...options, ms });
}
