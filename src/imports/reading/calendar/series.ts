import { DAY_MS } from '../../../events/time/event-date';
import type { ReadContext } from '../file-content';
import type { CalendarEvent } from './calendar-event';
import { alignWith, midnightOf, type Moment, occurrenceKey } from './moments';
import { Rule, RuleTooCostlyError } from './rule';

const MAX_OCCURRENCES = 1000;
const YEARS_AHEAD = 2;

export interface Series {
  /** In order of time. */
  starts: Moment[];
  /** The clock times between which `starts` is complete. */
  from: number;
  to: number;
  warning?: string;
}

/** Today's start, so that importing again on the same day takes the same dates. */
function window(): { today: number; horizon: number } {
  const today = midnightOf(Date.now());
  return {
    today,
    horizon: new Date(today).setUTCFullYear(new Date(today).getUTCFullYear() + YEARS_AHEAD) + DAY_MS - 1,
  };
}

/** The dates of a recurring event: the coming ones, then as many of the latest past ones as there is room for. */
export async function expandSeries(event: CalendarEvent, context: ReadContext): Promise<Series> {
  const { start, rules, extraDates, excludedDates } = event;
  const { today, horizon } = window();
  const clocks = new Set([start.clock]);
  let isGivenUp = false;
  let continues = false;
  for (const rule of rules.map((text) => new Rule(text, start))) {
    try {
      const end = Math.min(horizon, rule.roughEnd);
      const wanted = MAX_OCCURRENCES + excludedDates.length + 1;
      const coming = await collect(rule, Math.max(start.clock, today), end, 1, wanted, clocks, context);
      await collect(rule, Math.min(today - 1, end), start.clock, -1, wanted - coming, clocks, context);
      continues ||= coming >= wanted || rule.continuesAfter(horizon);
    } catch (error) {
      if (!(error instanceof RuleTooCostlyError)) throw error;
      isGivenUp = true;
    }
  }

  const generated = [...clocks].map((clock) => ({ ...start, clock }));
  const all = withoutExcluded(event, [...generated, ...extraDates.map((date) => alignWith(start, date))]);
  const near = all.filter(({ clock }) => clock <= horizon).sort((a, b) => a.clock - b.clock);
  const coming = near.filter(({ clock }) => clock >= today).slice(0, MAX_OCCURRENCES);
  const past = near.filter(({ clock }) => clock < today);
  const starts = [...past.slice(Math.max(0, past.length - (MAX_OCCURRENCES - coming.length))), ...coming];
  const [first = 0, last = 0] = [starts[0]?.clock, starts.at(-1)?.clock];

  if (isGivenUp)
    return {
      starts,
      from: first,
      to: last,
      warning: 'has a rule that takes too long to follow, so dates may be missing',
    };
  if (starts.length < near.length)
    return {
      starts,
      from: first,
      to: Math.min(horizon, coming.length === MAX_OCCURRENCES ? last : horizon),
      warning: 'was cut to 1,000 dates, the coming ones first',
    };
  if (continues || near.length < all.length)
    return {
      starts,
      from: -Infinity,
      to: horizon,
      warning: 'was cut at two years ahead; import it again for later dates',
    };
  const isBarren = clocks.size === 1 && rules.some((text) => !/COUNT=1(;|$)/i.test(text));
  return {
    starts,
    from: -Infinity,
    to: Infinity,
    warning: isBarren ? 'has a rule that never matches after its first date' : undefined,
  };
}

/** Searches ever wider stretches, so that a dense rule stops early and a sparse one still gets through. */
async function collect(
  rule: Rule,
  from: number,
  to: number,
  direction: 1 | -1,
  wanted: number,
  into: Set<number>,
  context: ReadContext,
): Promise<number> {
  let found = 0;
  for (
    let near = from, width = rule.periodMs * 16;
    found < wanted && (to - near) * direction >= 0;
    width *= 4
  ) {
    // No wider than it takes at the density seen so far.
    if (found > 0)
      width = Math.min(width, Math.ceil((Math.abs(near - from) / found) * (wanted - found + 16)));
    const far = near + direction * Math.min(width, Math.abs(to - near));
    const clocks = rule.between(Math.min(near, far), Math.max(near, far));
    for (const clock of clocks) into.add(clock);
    found += clocks.length;
    near = far + direction;
    await context.pace();
  }
  return found;
}

function withoutExcluded({ start, excludedDates }: CalendarEvent, dates: Moment[]): Moment[] {
  if (excludedDates.length === 0) return dates;
  const days = new Set(excludedDates.filter(({ isDay }) => isDay).map(({ clock }) => clock));
  const keys = new Set(excludedDates.map((date) => occurrenceKey(alignWith(start, date))));
  return dates.filter((date) => !days.has(midnightOf(date.clock)) && !keys.has(occurrenceKey(date)));
}
