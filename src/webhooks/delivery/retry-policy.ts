import { NOT_FAILING, type Webhook } from '../webhook.entity';
import type { Outcome } from './webhook-poster';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const PAUSES_MS = [5 * SECOND, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR];
const LONGEST_PAUSE_MS = 20 * HOUR;
const PATIENCE_MS = 72 * HOUR;
/** With these statuses the receiver says that the change itself is at fault. */
const REFUSALS = [400, 413, 422];
const MAX_REFUSALS = 3;

const pauseAfter = (earlierFailures: number): number => PAUSES_MS[earlierFailures] ?? LONGEST_PAUSE_MS;

/** Decides what follows a failed post: a pause, skipping the change, or disabling the webhook. */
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
  const failingSince = Math.min(now, (webhook.failingSince ?? now) + timeOff(webhook, now));
  // Slack and Discord answer 404 once their end of the webhook has been deleted.
  const isGone = status === 410 || (status === 404 && webhook.format !== 'standard');
  if (isGone || now - failingSince >= PATIENCE_MS) {
    const cause = isGone ? error : `${error}, after three days of failure`;
    return { columns: { ...NOT_FAILING, isEnabled: 0, error: `${cause}, so the webhook was disabled` } };
  }
  const columns = { error, refusals, failingSince };
  // A rate limit says exactly how long to wait, and does not lengthen later pauses.
  if (status === 429 && retryAfterMs !== undefined)
    return {
      columns: { ...columns, failures: webhook.failures || 1, retryAt: now + (retryAfterMs || SECOND) },
    };
  const pause = Math.min(pauseAfter(webhook.failures), failingSince + PATIENCE_MS - now);
  const retryAt = now + Math.max(pause, retryAfterMs ?? 0);
  return { columns: { ...columns, failures: webhook.failures + 1, retryAt } };
}

/**
 * Estimates how long the service was off. A late try shows that the service was off, perhaps for the whole pause before
 * the try.
 */
function timeOff({ retryAt, failures }: Webhook, now: number): number {
  const delay = now - (retryAt ?? now);
  return delay > MINUTE ? delay + pauseAfter(failures - 1) : 0;
}
