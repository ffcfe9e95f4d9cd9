import { DAY_MS, type EventDate, instantOf } from '../../events/time/event-date';
import { recurringDays } from '../../events/time/recurrence';
import type { Rule } from './parse-rule';

/** Returns the candidate days that the rule selects, in order. Days are counted from 1970-01-01. */
export function daysAmong(
  rule: Rule,
  start: EventDate,
  timeZone: string | null,
  candidates: number[],
): number[] {
  const sorted = candidates.toSorted((a, b) => a - b);
  const [first, last] = [sorted[0], sorted.at(-1)];
  if (first === undefined || last === undefined) return [];
  const selected = new Set(recurringDays(rule, start.day, first, last));
  return sorted.filter((day) => selected.has(day) && !isPastUntil(rule, day, start, timeZone));
}

function isPastUntil({ until }: Rule, day: number, start: EventDate, timeZone: string | null): boolean {
  if (!until || day < until.day - 1) return false;
  if (until.isDay || day > until.day + 1) return day > until.day;
  return (
    instantOf({ clock: start.clock + (day - start.day) * DAY_MS }, timeZone) > instantOf(until, timeZone)
  );
}
