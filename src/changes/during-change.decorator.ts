import { Hook } from '../common/hooks';
import { type Change, CHANGE_TYPES, type ChangeType } from './change';

export const DURING_CHANGE = new Hook<(change: Change) => unknown, readonly ChangeType[]>('DuringChange');

/**
 * Calls a provider's method inside the transaction that makes a change of one of these types, after its writes.
 * With no type, the method gets every change. An `HttpException` undoes the request, and becomes its answer.
 * The change is not in the log yet, so its `number` is 0.
 */
export function DuringChange(...types: ChangeType[]): MethodDecorator {
  const unknown = types.find((type) => !CHANGE_TYPES.includes(type));
  if (unknown !== undefined)
    throw new TypeError(`@DuringChange() does not know ${unknown}; use ${CHANGE_TYPES.join(', ')}`);
  return DURING_CHANGE.mark(types.length > 0 ? types : CHANGE_TYPES);
}
