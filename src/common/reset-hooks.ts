import { Hook } from './hooks';

export const BEFORE_RESET = new Hook<() => unknown>('BeforeReset');
export const AFTER_RESET = new Hook<() => unknown>('AfterReset');

/** Runs before the sandbox puts its database back, to stop background work that would write old results into it. */
export const BeforeReset = (): MethodDecorator => BEFORE_RESET.mark();

/** Runs after the sandbox has put its database back, to forget what is kept in memory and to start work again. */
export const AfterReset = (): MethodDecorator => AFTER_RESET.mark();
