import { Hook } from './hooks';

export const BEFORE_RESET = new Hook<() => unknown>('BeforeReset');
export const AFTER_RESET = new Hook<() => unknown>('AfterReset');

/**
 * Runs before the sandbox resets its database. Use it to stop background work that would write stale results
 * afterwards.
 */
export const BeforeReset = (): MethodDecorator => BEFORE_RESET.mark();

/** Runs after the sandbox has reset its database. Use it to clear caches and to restart background work. */
export const AfterReset = (): MethodDecorator => AFTER_RESET.mark();
