import type { FailureScope } from './mail.error';

const FIRST_RETRY_MS = 2000;
const LONGEST_SERVER_PAUSE_MS = 30_000;
const LONGEST_REFUSAL_PAUSE_MS = 300_000;
/** After this many refusals with no mail accepted, the account itself is probably blocked. */
const REFUSALS_OF_BLOCKED_ACCOUNT = 20;
const BLOCKED_ACCOUNT_PAUSE_MS = 1000;

/** Decides how long to wait after a failure, both for the mail that failed and for all mail. */
export class BackOff {
  private serverFailures = 0;
  private refusals = 0;
  private failedAt = 0;

  /** No mail should be tried now. */
  get isResting(): boolean {
    const pause = Math.min(FIRST_RETRY_MS * 2 ** (this.serverFailures - 1), LONGEST_SERVER_PAUSE_MS);
    return this.serverFailures > 0 && this.hasFailedWithin(pause);
  }

  /** Retries and bulk mail should wait a moment, so that a blocked account does not hammer its provider. */
  get isThrottled(): boolean {
    return this.refusals >= REFUSALS_OF_BLOCKED_ACCOUNT && this.hasFailedWithin(BLOCKED_ACCOUNT_PAUSE_MS);
  }

  succeed(): void {
    this.serverFailures = this.refusals = 0;
  }

  /** Returns how long the mail itself should wait, given how often it had failed before. */
  fail(scope: FailureScope, failures: number): number {
    this.failedAt = Date.now();
    this.serverFailures = scope === 'server' ? this.serverFailures + 1 : 0;
    // The mail gets no pause of its own. It only moves to the end of the queue, in case this mail is what makes the
    // server disconnect.
    if (scope === 'server' || scope === 'mail') return 0;
    if (scope === 'later') return FIRST_RETRY_MS * 4 ** failures;
    this.refusals++;
    return Math.min(FIRST_RETRY_MS * 2 ** failures, LONGEST_REFUSAL_PAUSE_MS);
  }

  /** A clock that has been set back ends the pause. */
  private hasFailedWithin(ms: number): boolean {
    const elapsed = Date.now() - this.failedAt;
    return elapsed >= 0 && elapsed < ms;
  }
}
