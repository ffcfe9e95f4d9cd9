import { NOT_FAILING, type Webhook } from '../webhook.entity';
import type { Outcome } from './webhook-poster';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const PAUSES_MS = [5 * SECOND, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR];
const LONGEST_PAUSE_MS = 20 * HOUR;
const PATIENCE_MS = 72 * HOUR;
/** With these the receiver says that the change itself is at fault. */
const REFUSALS = [400, 413, 422];
const MAX_REFUSALS = 3;

/** What a failed post leads to. */
export function afterFailure(
  webhook: Webhook,
  { status = 0, error, retryAfterMs }: Outcome,
): { columns: Partial<Webhook>; isSkipped?: boolean } {
  const now = Date.now();
  const refusals = webhook.refusals + Number(REFUSALS.includes(status));
  if (refusals === MAX_REFUSALS)
    return {
      isSkipped: true,
      columns: { ...NOT_FAILING, error: `${error} three times, so a change was skipped` },
    };
  const failingSince = webhook.failingSince ?? now;
  if (status === 410 || now - failingSince >= PATIENCE_MS) {
    const cause = status === 410 ? error : `${error}, after three days of failure`;
    return { columns: { ...NOT_FAILING, isEnabled: 0, error: `${cause}, so the webhook was disabled` } };
  }
  const pause = Math.min(PAUSES_MS[webhook.failures] ?? LONGEST_PAUSE_MS, failingSince + PATIENCE_MS - now);
  return {
    columns: {
      error,
      refusals,
      failingSince,
      failures: webhook.failures + 1,
      retryAt: now + Math.max(pause, retryAfterMs),
    },
  };
}
