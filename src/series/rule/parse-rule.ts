import { UserError } from '../../common/user-error';
import { type EventDate, parseEventDate } from '../../events/time/event-date';
import { type Recurrence, WEEKDAYS } from '../../events/time/recurrence';

/** A weekly or monthly RRULE of RFC 5545. */
export interface Rule extends Recurrence {
  until?: EventDate;
}

const PARTS = ['FREQ', 'INTERVAL', 'BYDAY', 'BYMONTHDAY', 'BYSETPOS', 'WKST', 'COUNT', 'UNTIL'];

function refuse(problem: string): never {
  throw new UserError(problem);
}

/** Throws a `UserError` that completes the sentence "Repeat …". */
export function parseRule(text: string): Rule {
  const parts = partsOf(text);
  const frequency = parts.get('FREQ');
  if (frequency !== 'WEEKLY' && frequency !== 'MONTHLY')
    refuse('must have FREQ=WEEKLY or FREQ=MONTHLY, as in FREQ=MONTHLY;BYDAY=2TU');
  const isMonthly = frequency === 'MONTHLY';
  if (parts.has('COUNT') && parts.has('UNTIL')) refuse('must have COUNT or UNTIL, and not both');
  if (parts.has('BYMONTHDAY') && !isMonthly) refuse('may have BYMONTHDAY only with FREQ=MONTHLY');
  if (parts.has('BYSETPOS') && !parts.has('BYDAY') && !parts.has('BYMONTHDAY'))
    refuse('may have BYSETPOS only beside BYDAY or BYMONTHDAY');

  const one = <Value>(name: string, read: (value: string, name: string) => Value): Value | undefined => {
    const value = parts.get(name);
    return value === undefined ? undefined : read(value, name);
  };
  const list = <Value>(name: string, read: (value: string, name: string) => Value): Value[] | undefined =>
    one(name, (value) => value.split(',').map((item) => read(item, name)));
  return {
    frequency,
    interval: one('INTERVAL', positive) ?? 1,
    byDay: list('BYDAY', (item) => dayOf(item, isMonthly)),
    byMonthDay: list('BYMONTHDAY', signed(31)),
    bySetPos: list('BYSETPOS', signed(366)),
    weekStart: one('WKST', weekdayOf) ?? 0,
    count: one('COUNT', positive),
    until: one(
      'UNTIL',
      (value) => parseEventDate(value) ?? refuse('must have an UNTIL such as 20311231 or 20311231T180000Z'),
    ),
  };
}

function partsOf(text: string): Map<string, string> {
  const parts = new Map<string, string>();
  for (const part of text
    .toUpperCase()
    .replace(/^RRULE:/, '')
    .split(';')
    .filter(Boolean)) {
    const [name = '', value, ...rest] = part.split('=');
    if (!PARTS.includes(name) || !value || rest.length > 0)
      refuse(`must be NAME=value parts, from ${PARTS.join(', ')}`);
    if (parts.has(name)) refuse(`must have ${name} only once`);
    parts.set(name, value);
  }
  return parts;
}

function positive(text: string, name: string): number {
  return /^\d{1,5}$/.test(text) && Number(text) > 0
    ? Number(text)
    : refuse(`must have a whole number from 1 as ${name}`);
}

function signed(max: number): (text: string, name: string) => number {
  return (text, name) =>
    /^[+-]?\d{1,3}$/.test(text) && Number(text) !== 0 && Math.abs(Number(text)) <= max
      ? Number(text)
      : refuse(`must have numbers from 1 to ${max}, or -1 to -${max}, in ${name}`);
}

function weekdayOf(text: string, name: string): number {
  return WEEKDAYS.includes(text)
    ? WEEKDAYS.indexOf(text)
    : refuse(`must have days from ${WEEKDAYS.join(', ')} in ${name}`);
}

function dayOf(text: string, isMonthly: boolean): NonNullable<Rule['byDay']>[number] {
  const [nth, weekday] = [text.slice(0, -2), weekdayOf(text.slice(-2), 'BYDAY')];
  if (nth && !isMonthly) refuse('may have a number in BYDAY only with FREQ=MONTHLY');
  return { weekday, nth: nth ? signed(5)(nth, 'BYDAY') : undefined };
}
