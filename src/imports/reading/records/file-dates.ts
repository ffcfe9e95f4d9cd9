import { attempt, UserError } from '../../../common/user-error';
import { DAY_MS, formatClock, parseEventDate } from '../../../events/time/event-date';
import type { DateOrder, ReadContext } from '../file-content';
import { type DateCells, dayInTimeCell } from './date-cells';
import { MACHINE_DATE, readHumanDate, readHumanTime } from './human-dates';
import { yesOrNo } from './yes-or-no';

export interface Span {
  date?: string;
  endDate?: string;
  /** The start as it was written, if inferring AM or PM has changed it. */
  literalDate?: string;
  /** The end under the former reading, where that differs. */
  formerEnd?: string;
}

type Warn = (message: string) => void;

const MIDNIGHT = /^00:00(?::00(?:\.0+)?)?$/;
const HALF_OF_DAY = /\d ?[ap](?:\.? ?m\b|\.?$)|noon/i;
const HALF_DAY_MS = DAY_MS / 2;
const ASK = 'say which with --date-order dmy or mdy (over HTTP: dateOrder)';

/** Reads the dates of one file. How they are written is decided for the file as a whole, never for one row. */
export class FileDates {
  private readonly witnesses: Partial<Record<DateOrder | 'doubt', string>> = {};
  private hasRealTimes = false;

  constructor(private readonly context: ReadContext) {}

  /** Takes note of one row. Call this for every row before the first `read`. */
  survey({ date, endDate, startTime, endTime }: DateCells, line: number): void {
    if (endTime !== undefined && !MIDNIGHT.test(readHumanTime(endTime) ?? '00:00')) this.hasRealTimes = true;
    for (const text of [date, endDate]) {
      if (text === undefined) continue;
      const time = this.surveyOrder(text, line)?.slice(11);
      // Midnight after ISO's T is a real time. Databases and spreadsheets write a whole day as "2020-10-31 00:00:00".
      if (startTime ?? (time && (!MIDNIGHT.test(time) || /\dT\d/.test(text)))) this.hasRealTimes = true;
    }
  }

  /** Notes what a date reveals about the order of day and month, and returns one of the date's readings. */
  surveyOrder(text: string | undefined, line: number): string | undefined {
    if (text === undefined || MACHINE_DATE.test(text)) return text;
    const { dmy, mdy } = readHumanDate(text);
    if (dmy !== mdy) this.witnesses[dmy && mdy ? 'doubt' : dmy ? 'dmy' : 'mdy'] ??= `${text} in line ${line}`;
    return dmy ?? mdy;
  }

  /** Throws if the file has an ambiguous date, and nothing else settles the order of day and month. */
  decideOrder(): DateOrder {
    const { dmy, mdy, doubt } = this.witnesses;
    if (this.context.dateOrder) return this.context.dateOrder;
    if (dmy && mdy)
      throw new UserError(`has the day first (${dmy}) and the month first (${mdy}); mend one, or ${ASK}`);
    if (doubt && !dmy && !mdy)
      throw new UserError(`does not show whether the day or the month comes first (${doubt}); ${ASK}`);
    return mdy ? 'mdy' : 'dmy';
  }

  /** Throws a `UserError` for a row whose start cannot be read. */
  read(cells: DateCells, order: DateOrder, warn: Warn): Span {
    if (cells.date === undefined) return {};
    const isTimeOnly =
      cells.endDate !== undefined && !readHumanDate(cells.endDate)[order] && readHumanTime(cells.endDate);
    const [endDay, endCell] = isTimeOnly ? [undefined, cells.endDate] : [cells.endDate, cells.endTime];
    const endHasHalf = HALF_OF_DAY.test(endCell ?? endDay ?? '');
    const startCell = endHasHalf ? cells.startTime?.replace(/^\d\d?$/, '$&:00') : cells.startTime;
    // The day is known even where the time is "TBA" or "6ish".
    const startTime = startCell !== undefined && timeIn(startCell, order) ? startCell : undefined;
    const start = this.readMoment('Date', cells.date, startTime, order);
    if (startCell !== undefined && startTime === undefined)
      warn(`left out the time ${quote(startCell)}, which cannot be read; write it as 18:00 or 6:00 PM`);
    const endTime = startTime === startCell || hasTime(start) ? endCell : undefined;
    const end =
      (endDay ?? endTime) &&
      attempt(() => this.readMoment('EndDate', endDay ?? dayOf(start), endTime, order));
    if (end instanceof UserError) {
      const cell = endTime === undefined || timeIn(endTime, order) ? endDay : endTime;
      warn(`left out each end that cannot be read: ${quote(cell ?? endTime ?? '')}`);
    }
    const isAllDay = yesOrNo(cells.allDay);
    if (isAllDay === undefined) warn('ignored "all day" where it is neither true nor false');

    if (typeof end !== 'string') return { date: isAllDay ? dayOf(start) : start };
    if (isAllDay) return { date: dayOf(start), endDate: lastDay(start, end) };
    // Where dates have lost their format and are numbers of days, a whole number beside a timed start is midnight.
    if (/^\d{5}\.\d+$/.test(cells.date) && /^\d{5}$/.test(endDay ?? '') && !hasTime(end) && end > start)
      return { date: start, endDate: `${end}T00:00`, formerEnd: `${end}T23:59` };
    if (this.hasRealTimes && !hasTime(start) && lastDay(start, end) !== dayOf(end))
      return { date: start, endDate: lastDay(start, end), formerEnd: dayOf(end) };
    if (!hasTime(start) || !hasTime(end)) return withOneKind(start, end, warn);
    if (dayOf(start) !== dayOf(end)) return { date: start, endDate: end };
    const halves = { start: HALF_OF_DAY.test(startTime ?? cells.date), end: endHasHalf };
    return settleTimes(start, end, halves, endDay === undefined, warn);
  }

  private readMoment(
    field: string,
    dateText: string,
    timeText: string | undefined,
    order: DateOrder,
  ): string {
    const readings = readHumanDate(dateText);
    const date = readings[order];
    if (!date) {
      if (!/\d{4}/.test(dateText) && readHumanDate(`${/^\D*\d+[^\d,&-]*/.exec(dateText)?.[0]} 2000`).mdy)
        throw new UserError(`${field} ${quote(dateText)} is not a date, since it has no year; add one`);
      const other = (readings.dmy ?? readings.mdy) ? ` in the order ${order}` : '';
      throw new UserError(
        `${field} ${quote(dateText)} is not a date${other}; write it as 2020-10-31 or 2020-10-31T18:00`,
      );
    }
    if (readings.assumption) this.context.warn(readings.assumption);
    const ownTime = date.slice(11);
    if (timeText === undefined) {
      if (!ownTime || this.hasRealTimes) return date;
      this.context.warn('took its dates for whole days, since every time in it is midnight');
      return dayOf(date);
    }
    const time = timeIn(timeText, order);
    if (!time) throw new UserError(`${field} has the time ${quote(timeText)}; write it as 18:00 or 6:00 PM`);
    if (dayInTimeCell(timeText) && dayOf(readHumanDate(timeText)[order] ?? '') !== dayOf(date))
      throw new UserError(`${field} has two days that differ; remove one`);
    if (!ownTime || MIDNIGHT.test(ownTime)) return `${dayOf(date)}T${time}`;
    if (ownTime.slice(0, 5) !== time.slice(0, 5))
      throw new UserError(`${field} has two times that differ; remove one`);
    return date;
  }
}

const dayOf = (moment: string): string => moment.slice(0, 10);

const quote = (text: string): string => JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);

const hasTime = (moment: string): boolean => moment.length > 10;

/** A time cell may hold a day too. */
function timeIn(cell: string, order: DateOrder): string | undefined {
  return readHumanTime(cell) ?? readHumanDate(cell)[order]?.slice(11);
}

/** An event's start and end must both be days or both be times. */
function withOneKind(start: string, end: string, warn: Warn): Span {
  if (!hasTime(start) && !hasTime(end)) return { date: start, endDate: end };
  if (!hasTime(start)) {
    if (!MIDNIGHT.test(end.slice(11))) warn('left out the time of an end whose start has none');
    return { date: start, endDate: dayOf(end) };
  }
  // An end that only repeats the day of a timed start says nothing.
  if (end === dayOf(start)) return { date: start };
  if (end > start) warn('took an end with no time for the end of that day');
  return { date: start, endDate: `${end}T23:59${/(?:Z|[+-]\d\d:\d\d)$/.exec(start)?.[0] ?? ''}` };
}

/** For two times of one day, as in `6:00`–`8:00 PM` and `22:00`–`02:00`. */
function settleTimes(
  start: string,
  end: string,
  halves: { start: boolean; end: boolean },
  mayRunOver: boolean,
  warn: Warn,
): Span {
  const [from = 0, until = 0] = [start, end].map((text) => parseEventDate(text)?.clock);
  const isOpen = (text: string): boolean => /^(?:0[1-9]|1[0-2])/.test(text.slice(11));
  const shift = (text: string, clock: number): string => formatClock(clock).slice(0, 16) + text.slice(16);
  const midnight = Math.floor(from / DAY_MS) * DAY_MS;
  // The time from the start to the end on a twelve-hour clock.
  const length = (until - from + DAY_MS) % HALF_DAY_MS || HALF_DAY_MS;
  let [first, last] = [from, until];
  if (halves.end && !halves.start && isOpen(start))
    first = midnight + ((until - length - midnight + DAY_MS) % DAY_MS);
  if (halves.start && !halves.end && isOpen(end)) last = midnight + ((from + length - midnight) % DAY_MS);
  if (first !== from || last !== until)
    warn('took a time with no AM or PM to be the nearest that fits the other');
  if (last < first && mayRunOver) {
    last += DAY_MS;
    warn('took an end time before the start time to be on the next day');
  }
  if (first === from && last === until) return { date: start, endDate: end };
  return {
    date: shift(start, first),
    endDate: shift(end, last),
    literalDate: first === from ? undefined : start,
  };
}

/** Midnight is the start of a day. So an all-day event that ends at midnight, as in Outlook, ends on the day before. */
function lastDay(start: string, end: string): string {
  const endsAtMidnight = MIDNIGHT.test(end.slice(11)) && dayOf(end) > dayOf(start);
  return dayOf(endsAtMidnight ? formatClock(Date.parse(dayOf(end)) - DAY_MS) : end);
}
