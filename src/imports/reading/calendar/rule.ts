import { RRuleTemporal } from 'rrule-temporal';
import { UserError } from '../../../common/user-error';
import { DAY_MS, formatClock } from '../../../events/time/event-date';
import { alignWith, instantOfMoment, type Moment, parseMoment } from './moments';
import { PlainRule } from './plain-rule';

const PERIOD_MS: Record<string, number> = {
  SECONDLY: 1000,
  MINUTELY: 60_000,
  HOURLY: 3_600_000,
  DAILY: DAY_MS,
  WEEKLY: 7 * DAY_MS,
  MONTHLY: 30 * DAY_MS,
  YEARLY: 365 * DAY_MS,
};
// These bound one search to a few tenths of a second.
const LIMITS = { maxIterations: 20_000, maxCandidateEvaluations: 100_000 };

/** Outlook and Apple add parts of their own, and forms write down the fields that were left empty. */
const SAYS_NOTHING = /^(?:X-|(?:COUNT|INTERVAL)=(?:0|-1)$|(?:\w+=)?$)/;
/** RFC 5545 says to ignore these parts in a series of whole days. */
const TIME_OF_DAY = /^BY(?:HOUR|MINUTE|SECOND)=/;

export class RuleTooCostlyError extends UserError {}

/** An RRULE on the wall clock: its dates keep their time of day across clock changes, in whatever zone. */
export class Rule {
  readonly periodMs: number;

  /** No date lies after this clock time. It is up to a day later than UNTIL, to allow for any zone. */
  readonly roughEnd: number;
  private readonly until?: Moment;
  private readonly rule: PlainRule | RRuleTemporal;

  constructor(
    text: string,
    private readonly start: Moment,
  ) {
    const parts = new Map(
      text
        .toUpperCase()
        .replace(/^RRULE:|[\s\\]/g, '')
        .split(';')
        .filter((part) => !SAYS_NOTHING.test(part) && !(start.isDay && TIME_OF_DAY.test(part)))
        .map((part) => part.split('=', 2) as [string, string]),
    );
    const until = parts.get('UNTIL');
    parts.delete('UNTIL');
    const last = until ? parseMoment("RRULE's UNTIL", until, () => start.zone) : undefined;
    // Outlook ends a series of whole days at the last day's midnight, written in UTC.
    this.until = last && start.isDay ? alignWith(start, last) : last;
    this.roughEnd = this.until ? this.until.clock + DAY_MS : Infinity;

    this.periodMs = PERIOD_MS[parts.get('FREQ') ?? ''] ?? 0;
    try {
      if (!this.periodMs) throw new Error('FREQ is missing or unknown');
      const rule = [...parts].map((part) => part.join('=')).join(';');
      const rruleString = `DTSTART:${formatClock(start.clock).replace(/[-:]/g, '')}Z\nRRULE:${rule}`;
      this.rule =
        PlainRule.of(parts, start.clock) ??
        new RRuleTemporal({ rruleString, includeDtstart: true, cache: false, ...LIMITS });
    } catch {
      throw new UserError('RRULE is not valid');
    }
  }

  /** Clock times, both ends included. */
  between(from: number, to: number): number[] {
    const { rule } = this;
    const clocks =
      rule instanceof PlainRule
        ? [...rule.between(from, to)]
        : this.search(() => rule.between(new Date(from), new Date(to), true)).map(
            (date) => date.epochMilliseconds,
          );
    return clocks.filter((clock) => this.isInTime(clock));
  }

  continuesAfter(clock: number): boolean {
    const { rule } = this;
    if (clock >= this.roughEnd) return false;
    const [next] =
      rule instanceof PlainRule
        ? rule.between(clock + 1, Infinity)
        : [this.search(() => rule.next(new Date(clock)))?.epochMilliseconds];
    return next !== undefined && this.isInTime(next);
  }

  /** Whether a date is at or before UNTIL. */
  isInTime(clock: number): boolean {
    const { until, start } = this;
    if (!until || clock < until.clock - DAY_MS) return true;
    if (until.isDay) return clock < until.clock + DAY_MS;
    return instantOfMoment({ ...start, clock }) <= instantOfMoment(until);
  }

  private search<Result>(find: () => Result): Result {
    try {
      return find();
    } catch {
      throw new RuleTooCostlyError('RRULE takes too long to follow');
    }
  }
}
