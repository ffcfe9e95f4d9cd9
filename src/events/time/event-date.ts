import { DAY_MS, offsetAt, resolveWallClock } from './time-zone';

export { DAY_MS };

export const DATE_FORMS =
  'a date such as 2020-10-31, or a time such as 2020-10-31T18:00 or 2020-10-31T18:00:00+01:00';

/** A date as its author wrote it. Nothing here depends on the zone of the process. */
export interface EventDate {
  /** The standard spelling. */
  text: string;
  isDay: boolean;
  /** The calendar day as written, counted from 1970-01-01. */
  day: number;
  /** The wall-clock time, in milliseconds since 1970 as if the clock were in UTC. */
  clock: number;
  /** The offset from UTC, if the date was written with one. */
  offsetMs?: number;
  /** The digits after the decimal point of the seconds. */
  fraction: string;
}

const DATE_AND_TIME = /^([^Tt ]+)(?:[Tt ](.+))?$/;
const CALENDAR_DAY = /^(\d{4})(-?)(\d\d)\2(\d\d)$/;
const WEEK_DAY = /^(\d{4})(-?)W(\d\d)\2([1-7])$/;
const ORDINAL_DAY = /^(\d{4})-?(\d{3})$/;
const TIME =
  /^([01]\d|2[0-3])(?:(:?)([0-5]\d)(?:\2([0-5]\d)(?:[.,](\d{1,18}))?)?)?(?:([Zz])|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/;

/** The usual spelling of a date, which has a faster parser than the others. */
const STANDARD =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-[0-3]\d(?:T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)?)?$/;

/** Reads any ISO 8601 spelling of a day or a time in the years 1 to 9999. */
export function parseEventDate(input: string): Readonly<EventDate> | undefined {
  return STANDARD.test(input) ? parseStandard(input) : parse(input);
}

function parseStandard(text: string): EventDate | undefined {
  const at = (index: number): number => (text.charCodeAt(index) - 48) * 10 + text.charCodeAt(index + 1) - 48;
  const [year, month, date] = [at(0) * 100 + at(2), at(5), at(8)];
  const midnight = Date.UTC(year, month - 1, date);
  if (date === 0 || (date > 28 && midnight >= Date.UTC(year, month))) return undefined;
  const day = midnight / DAY_MS;
  if (text.length === 10) return { text, isDay: true, day, clock: midnight, fraction: '' };
  const end = text[16] === ':' ? 19 : 16;
  const clock = midnight + ((at(11) * 60 + at(14)) * 60 + (end === 19 ? at(17) : 0)) * 1000;
  const minutes = text.length > end + 1 ? at(end + 1) * 60 + at(end + 4) : 0;
  const offsetMs = text.length > end ? (text[end] === '-' ? -60_000 : 60_000) * minutes : undefined;
  return { text, isDay: false, day, clock, offsetMs, fraction: '' };
}

function parse(input: string): EventDate | undefined {
  const [, dayText = '', timeText] = DATE_AND_TIME.exec(input) ?? [];
  const midnight = parseDay(dayText);
  if (midnight === undefined) return undefined;
  const date = dayText.length === 10 && dayText[7] === '-' ? dayText : formatClock(midnight).slice(0, 10);
  if (!/^(?!0000)\d{4}-/.test(date)) return undefined;
  const day = midnight / DAY_MS;
  if (timeText === undefined) return { text: date, isDay: true, day, clock: midnight, fraction: '' };

  const match = TIME.exec(timeText);
  if (!match) return undefined;
  const [, hour, , minute = '00', second, fraction = '', utc, sign, offsetHour, offsetMinute = '00'] = match;
  const seconds = (Number(hour) * 60 + Number(minute)) * 60 + Number(second ?? 0);
  const offset = sign ? `${sign}${offsetHour}:${offsetMinute}` : '';
  const offsetMs = (sign === '-' ? -60_000 : 60_000) * (Number(offsetHour ?? 0) * 60 + Number(offsetMinute));
  return {
    text: `${date}T${hour}:${minute}${second ? `:${second}` : ''}${fraction && `.${fraction}`}${utc ? 'Z' : offset}`,
    isDay: false,
    day,
    clock: midnight + seconds * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3)),
    offsetMs: utc || sign ? offsetMs : undefined,
    fraction,
  };
}

function parseDay(text: string): number | undefined {
  const [, year, , month, day] = CALENDAR_DAY.exec(text) ?? [];
  if (year) {
    const date = utcDate(Number(year), Number(month), Number(day));
    return date.getUTCMonth() + 1 === Number(month) ? date.getTime() : undefined;
  }
  const [, weekYear, , week, weekday] = WEEK_DAY.exec(text) ?? [];
  if (weekYear) {
    // Week 1 holds 4 January, and a week belongs to the year of its Thursday.
    const mondayOfWeekOne = 5 - (utcDate(Number(weekYear), 1, 4).getUTCDay() || 7);
    const thursday = dayOfYear(Number(weekYear), mondayOfWeekOne + (Number(week) - 1) * 7 + 3);
    return thursday === undefined ? undefined : thursday + (Number(weekday) - 4) * DAY_MS;
  }
  const [, ordinalYear, ordinal] = ORDINAL_DAY.exec(text) ?? [];
  return ordinalYear ? dayOfYear(Number(ordinalYear), Number(ordinal)) : undefined;
}

function dayOfYear(year: number, ordinal: number): number | undefined {
  const date = utcDate(year, 1, ordinal);
  return date.getUTCFullYear() === year ? date.getTime() : undefined;
}

/** Avoids `Date.UTC`, which reads the years 0 to 99 as 1900 to 1999. */
function utcDate(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

const pad = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

/** `2020-10-31T18:00:00` */
export function formatClock(clock: number): string {
  const date = new Date(clock);
  const year = date.getUTCFullYear();
  // toISOString() is slow enough to matter in a large import, so it is used only for unusual years.
  if (!(year >= 1000 && year <= 9999)) return date.toISOString().slice(0, -5);
  const day = `${year}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
  const time = `${pad(date.getUTCHours())}:${pad(date.getUTCMinutes())}:${pad(date.getUTCSeconds())}`;
  // join() gives a flat string. A template literal would keep its parts alive, and use far more memory.
  return [day, time].join('T');
}

/** The instant in milliseconds. A day starts at midnight, and with no zone the clock is read as UTC. */
export function instantOf(
  { clock, offsetMs }: Pick<EventDate, 'clock' | 'offsetMs'>,
  timeZone?: string | null,
): number {
  if (offsetMs !== undefined) return clock - offsetMs;
  return timeZone ? resolveWallClock(clock, timeZone) : clock;
}

/** For a day, its last millisecond. For a time, that instant itself. */
export function lastInstantOf(date: EventDate, timeZone?: string | null): number {
  return date.isDay ? instantOf({ clock: date.clock + DAY_MS }, timeZone) - 1 : instantOf(date, timeZone);
}

/**
 * The last instant of the day that contains `time`. The day is taken in the time zone if there is one, and otherwise as
 * written.
 */
export function endOfDayOf(time: EventDate, timeZone?: string | null): number {
  const instant = instantOf(time, timeZone);
  const clock = timeZone ? instant + offsetAt(instant, timeZone) : time.clock;
  const midnight = (Math.floor(clock / DAY_MS) + 1) * DAY_MS;
  return instantOf({ clock: midnight, offsetMs: timeZone ? undefined : time.offsetMs }, timeZone) - 1;
}

/** Whether the date is a time with neither an offset nor a time zone, and so names no instant. */
export function floats({ isDay, offsetMs }: EventDate, timeZone?: string | null): boolean {
  return !isDay && offsetMs === undefined && !timeZone;
}

/** Says why `end` is not a valid end for an event that begins at `start`. Undefined means that it is valid. */
export function endProblem(start: EventDate, end: EventDate, timeZone?: string | null): string | undefined {
  if (start.isDay !== end.isDay)
    return `must be a ${start.isDay ? 'day' : 'time'}, as date is (${start.text})`;
  const gap = start.isDay ? end.day - start.day : instantOf(end, timeZone) - instantOf(start, timeZone);
  const isBefore = gap < 0 || (gap === 0 && end.fraction.padEnd(18, '0') < start.fraction.padEnd(18, '0'));
  return isBefore ? `must not be before date (${start.text})` : undefined;
}
