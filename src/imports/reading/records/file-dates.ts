import { UserError } from '../../../common/user-error';
import { DAY_MS, formatClock } from '../../../events/time/event-date';
import type { DateOrder, ReadContext } from '../file-content';
import { type DateCells, dayInTimeCell } from './date-cells';
import { readHumanDate, readHumanTime } from './human-dates';

const MIDNIGHT = /^00:00(:00(\.0+)?)?$/;
const YES = /^(true|yes|y|1|x|ja|wahr|waar|ein|oui|vrai|s[ií]|sim|vero|verdadei?ro)$/i;
const NO = /^(false|no|n|0|nein|nee|falsch|onwaar|aus|non|faux|n[aã]o|falso)$/i;
const ASK = 'say which with --date-order dmy or mdy (over HTTP: dateOrder)';

/** Reads the dates of one file. How they are written is decided for the file as a whole, never for one row. */
export class FileDates {
  private readonly witnesses: Partial<Record<DateOrder | 'doubt', string>> = {};
  private hasRealTimes = false;

  constructor(private readonly context: ReadContext) {}

  /** Takes note of one row. Call it for all of them before the first `read`. */
  survey({ date, endDate, startTime }: DateCells, line: number): void {
    for (const text of [date, endDate]) {
      if (text === undefined) continue;
      const { dmy, mdy } = readHumanDate(text);
      if (dmy !== mdy)
        this.witnesses[dmy && mdy ? 'doubt' : dmy ? 'dmy' : 'mdy'] ??= `${text} in line ${line}`;
      const time = (dmy ?? mdy)?.slice(11);
      // With ISO's T, a time is meant. Databases and spreadsheets write a day as "2020-10-31 00:00:00".
      if (startTime ?? (time && (!MIDNIGHT.test(time) || /\dT\d/.test(text)))) this.hasRealTimes = true;
    }
  }

  /** Throws if the file has a date that could be read two ways, and nothing that decides. */
  decideOrder(): DateOrder {
    const { dmy, mdy, doubt } = this.witnesses;
    if (this.context.dateOrder) return this.context.dateOrder;
    if (dmy && mdy)
      throw new UserError(`has the day first (${dmy}) and the month first (${mdy}); mend one, or ${ASK}`);
    if (doubt && !dmy && !mdy)
      throw new UserError(`does not show whether the day or the month comes first (${doubt}); ${ASK}`);
    return mdy ? 'mdy' : 'dmy';
  }

  /** Throws a `UserError` for a row whose dates cannot be read. */
  read(cells: DateCells, order: DateOrder): { date?: string; endDate?: string } {
    if (cells.date === undefined) return {};
    const start = this.readMoment('Date', cells.date, cells.startTime, order);
    const isTimeOnly =
      cells.endDate !== undefined && !readHumanDate(cells.endDate)[order] && readHumanTime(cells.endDate);
    const [endDay, endTime] = isTimeOnly ? [undefined, cells.endDate] : [cells.endDate, cells.endTime];
    const end = (endDay ?? endTime) && this.readMoment('EndDate', endDay ?? dayOf(start), endTime, order);
    if (isAllDay(cells.allDay)) return { date: dayOf(start), endDate: end && lastDay(start, end) };
    // An end that only repeats the day of a timed start says nothing.
    return { date: start, endDate: end === dayOf(start) && start !== end ? undefined : end };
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
    const time = readHumanTime(timeText) ?? readHumanDate(timeText)[order]?.slice(11);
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

function isAllDay(text = 'no'): boolean {
  if (YES.test(text) || NO.test(text)) return YES.test(text);
  throw new UserError(`All day is ${quote(text)}; write it as true or false`);
}

/** Outlook ends a whole-day event at the midnight after its last day. */
function lastDay(start: string, end: string): string {
  const endsAtMidnight = MIDNIGHT.test(end.slice(11)) && dayOf(end) > dayOf(start);
  return dayOf(endsAtMidnight ? formatClock(Date.parse(dayOf(end)) - DAY_MS) : end);
}
