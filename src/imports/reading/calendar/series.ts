import { attempt, UserError } from '../../../common/user-error';
import { DAY_MS } from '../../../events/time/event-date';
import type { ExtraDate, Timing } from './calendar-event';
import { alignWith, midnightOf, type Moment, occurrenceKey } from './moments';
import { Rule, RuleTooCostlyError } from './rule';

const MAX_OCCURRENCES = 1000;
const YEARS_AHEAD = 2;
/** RFC 5545 expects one rule for each event. */
const MAX_RULES = 10;

export interface Series {
  /** In order of time. */
  starts: ExtraDate[];
  /** The clock times between which `starts` is complete. */
  from: number;
  to: number;
  /** The rule ends before the series starts, which is how Google deletes a series. */
  isVoid?: boolean;
  warning?: string;
}

interface Window {
  today: number;
  horizon: number;
}

/** The window begins at midnight, so that importing again on the same day gives the same dates. */
function windowAt(now: number): Window {
  const today = midnightOf(now);
  return {
    today,
    horizon: new Date(today).setUTCFullYear(new Date(today).getUTCFullYear() + YEARS_AHEAD) + DAY_MS - 1,
  };
}

/** The dates of a recurring event: the coming ones, then as many of the latest past ones as there is room for. */
export function expandSeries(timing: Timing, now: number): Series {
  const { start, rules, extraDates } = timing;
  const { today, horizon } = windowAt(now);
  const { clocks, continues, problem } = follow(timing, { today, horizon });
  const generated = [...clocks].map((clock) => ({ ...start, clock }));
  const all = withoutExcluded(timing, [...generated, ...extraDates.map((date) => alignWith(start, date))]);
  // The first date stays however far ahead it is, so that no event is lost.
  const near = all
    .filter(({ clock }) => clock <= Math.max(horizon, start.clock))
    .sort((a, b) => a.clock - b.clock);
  const coming = near.filter(({ clock }) => clock >= today).slice(0, MAX_OCCURRENCES);
  const past = near.filter(({ clock }) => clock < today);
  const starts = [...past.slice(Math.max(0, past.length - (MAX_OCCURRENCES - coming.length))), ...coming];
  const [first = 0, last = 0] = [starts[0]?.clock, starts.at(-1)?.clock];
  const whole = { starts, from: -Infinity, to: Infinity };

  if (problem) return { starts, from: first, to: last, warning: `${problem}, so dates may be missing` };
  if (starts.length < near.length) {
    const to = Math.min(horizon, coming.length === MAX_OCCURRENCES ? last : horizon);
    return { starts, from: first, to, warning: 'was cut to 1,000 dates, the coming ones first' };
  }
  if (continues || near.length < all.length)
    return {
      ...whole,
      to: Math.max(horizon, last),
      warning: 'was cut at two years ahead; a later import adds later dates',
    };
  if (clocks.size === 0)
    return { ...whole, isVoid: true, warning: 'ends before it starts, and so has no dates' };
  if (starts.length === 0) return { ...whole, warning: 'excludes all of its dates (EXDATE)' };
  const isBarren = clocks.size === 1 && rules.some((text) => !/COUNT=1(?:;|$)|UNTIL=/i.test(text));
  return { ...whole, warning: isBarren ? 'has a rule that never matches after its first date' : undefined };
}

/** The clock times that the rules give, and whether more follow. */
function follow(
  { start, rules, excludedDates }: Timing,
  { today, horizon }: Window,
): { clocks: Set<number>; continues: boolean; problem?: string } {
  const clocks = new Set(rules.length === 0 ? [start.clock] : []);
  const wanted = MAX_OCCURRENCES + excludedDates.length + 1;
  let continues = false;
  const failure = attempt(() => {
    for (const text of rules.slice(0, MAX_RULES)) {
      const rule = new Rule(text, start);
      if (!rule.isInTime(start.clock)) continue;
      clocks.add(start.clock);
      const end = Math.min(horizon, rule.roughEnd);
      const coming = collect(rule, Math.max(start.clock, today), end, 1, wanted, clocks);
      collect(rule, Math.min(today - 1, end), start.clock, -1, wanted - coming, clocks);
      continues ||= coming >= wanted || rule.continuesAfter(Math.max(horizon, start.clock));
    }
  });
  if (!(failure instanceof UserError))
    return {
      clocks,
      continues,
      problem: rules.length > MAX_RULES ? `has over ${MAX_RULES} rules` : undefined,
    };
  const fault = failure instanceof RuleTooCostlyError ? 'takes too long to follow' : 'is not valid';
  return { clocks: clocks.add(start.clock), continues, problem: `has an RRULE that ${fault}` };
}

/** Searches ever wider stretches, so that a dense rule stops early and a sparse one still gets through. */
function collect(
  rule: Rule,
  from: number,
  to: number,
  direction: 1 | -1,
  wanted: number,
  into: Set<number>,
): number {
  let found = 0;
  for (
    let near = from, width = rule.periodMs * 16;
    found < wanted && (to - near) * direction >= 0;
    width *= 4
  ) {
    // The dates found so far give an estimate of how far the search must go.
    if (found > 0)
      width = Math.min(width, Math.ceil((Math.abs(near - from) / found) * (wanted - found + 16)));
    const far = near + direction * Math.min(width, Math.abs(to - near));
    const clocks = rule.between(Math.min(near, far), Math.max(near, far));
    for (const clock of clocks) into.add(clock);
    found += clocks.length;
    near = far + direction;
  }
  return found;
}

function withoutExcluded({ start, excludedDates }: Timing, dates: Moment[]): Moment[] {
  if (excludedDates.length === 0) return dates;
  const days = new Set(excludedDates.filter(({ isDay }) => isDay).map(({ clock }) => clock));
  const keys = new Set(excludedDates.map((date) => occurrenceKey(alignWith(start, date))));
  return dates.filter((date) => !days.has(midnightOf(date.clock)) && !keys.has(occurrenceKey(date)));
}
