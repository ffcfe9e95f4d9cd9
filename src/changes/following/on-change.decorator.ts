import { Hook } from '../../common/hooks';
import type { Change } from '../change';

export const ON_CHANGE = new Hook<(change: Change) => unknown, { name: string }>('OnChange');

/**
 * Calls a provider's method with each `Change`: in order, at least once, and on one instance at a time.
 * If the method throws, it gets the same change again. Its position in the log is stored under `name`.
 */
export const OnChange = (name: string): MethodDecorator => ON_CHANGE.mark({ name });
