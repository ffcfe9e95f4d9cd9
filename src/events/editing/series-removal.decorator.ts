import { Hook } from '../../common/hooks';
import type { StoredEvent } from '../event.entity';

export const BEFORE_SERIES_REMOVAL = new Hook<(remaining: StoredEvent[]) => unknown>('BeforeSeriesRemoval');

/**
 * Runs a method inside the transaction that deletes a series, with the locked dates that will outlast it.
 * It is declared here so that `series/` and `members/` need not know each other.
 */
export function BeforeSeriesRemoval(): MethodDecorator {
  return BEFORE_SERIES_REMOVAL.mark();
}
