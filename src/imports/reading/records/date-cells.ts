import { parseEventDate } from '../../../events/time/event-date';
import { ianaNameOf, offsetInName, regionOf } from '../zone-names';
import { splitDayRange } from './day-ranges';
import { MACHINE_DATE, MAX_DATE_LENGTH, readHumanDate, readHumanTime } from './human-dates';

/** What a row says about when its event is. */
export interface DateCells {
  date?: string;
  startTime?: string;
  endDate?: string;
  endTime?: string;
  allDay?: string;
  /** A name, an abbreviation or an offset. */
  timeZone?: string;
}

const CLOCK = String.raw`\d{1,2}(?:[:.h]\d\d)? ?(?:[ap](?:\.?m)?\.?|uhr)?|noon|midnight`;
// A hyphen with a space before it but none after it starts an offset, unless the text ends in AM or PM.
const RANGE = new RegExp(
  String.raw`(?:^| )(${CLOCK})(?:(?<! )\p{Pd} ?| (?:\p{Pd}|→|to|bis) | \p{Pd}(?=.{1,9}[amp]\.?$))(${CLOCK})$`,
  'iu',
);
/** Notion's `(GMT+1)`, Java's `[Europe/Paris]`, and the last word of `6 PM EST` or `18:00 Europe/Paris`. */
const ZONE = /(?: \(|\[)([\w+:/ -]{2,40})[)\]]| ([a-z][\w/]{1,39})(?=$| [→–-])/gi;
const REGION = /^(?:eastern|central|mountain|pacific|\w+\/[\w/]+)$/i;

/** Moves a zone that follows a time, and the end of a range, into cells of their own. */
export function takeApart(cells: DateCells): DateCells {
  const isPlain = (text?: string): boolean => text === undefined || MACHINE_DATE.test(text);
  if (isPlain(cells.date) && isPlain(cells.endDate) && (cells.startTime ?? cells.endTime) === undefined)
    return cells;
  const texts = [cells.date, cells.startTime, cells.endDate, cells.endTime];
  if (texts.some((text = '') => text.length > 2 * MAX_DATE_LENGTH)) return cells;
  return withDaysApart(withTimesApart(withZoneApart(cells)));
}

function withZoneApart(cells: DateCells): DateCells {
  const apart = { ...cells };
  for (const role of ['date', 'startTime', 'endDate', 'endTime'] as const) {
    apart[role] = cells[role]?.normalize('NFKC').replace(ZONE, (all, bracketed?: string, bare?: string) => {
      const zone = bracketed ?? bare ?? '';
      // "UTC" after a single time is parsed with that time. Only a range needs it moved to the zone's cell.
      const isUtcRange = /^(?:UTC|GMT)$/.test(zone) && RANGE.test(cells[role]?.slice(0, -all.length) ?? '');
      const mayBeZone = bracketed ?? regionOf(zone) ?? (isUtcRange || REGION.test(zone));
      if (!mayBeZone || (ianaNameOf(zone) ?? offsetInName(zone)) === undefined) return all;
      // Across a change of the clocks, the end has another offset than the start.
      if (apart.timeZone && apart.timeZone !== zone && offsetInName(zone) !== undefined) return ` ${zone}`;
      apart.timeZone ??= zone;
      return '';
    });
  }
  return apart;
}

/** For `18:00-20:00`, and an "end time" that holds a day too. */
function withTimesApart(cells: DateCells): DateCells {
  const { date = '', startTime, endDate, endTime } = cells;
  if (endTime === '24:00' && !endDate) return { ...cells, endTime: '00:00' };
  if (endTime !== undefined)
    return !endDate && dayInTimeCell(endTime) ? { ...cells, endDate: endTime, endTime: undefined } : cells;

  const text = startTime ?? date;
  const match = RANGE.exec(text);
  const [, first = '', second = ''] = match ?? [];
  const isBare = (time: string): boolean => /^\d+$/.test(time);
  if (!match || (isBare(first) && isBare(second))) return cells;
  const [start, end] = [first, second].map((time) =>
    (isBare(time) ? `${time}:00` : time).replace('24:00', '00:00'),
  ) as [string, string];
  const [from, until] = [readHumanTime(start), readHumanTime(end)];
  // `2020-10-31 18:00-05:00` is ISO 8601.
  if (!from || !until || (until <= from && parseEventDate(text))) return cells;
  const rest = `${text.slice(0, match.index)} ${start}`.trim();
  return { ...cells, [startTime === undefined ? 'date' : 'startTime']: rest, endTime: end };
}

function withDaysApart(cells: DateCells): DateCells {
  const range = cells.date !== undefined && splitDayRange(cells.date);
  return range ? { ...cells, date: range.start, endDate: cells.endDate ?? range.end } : cells;
}

/**
 * Whether a time cell also holds a real day. Spreadsheets give a bare time the first day of their calendar, which does
 * not count.
 */
export function dayInTimeCell(text: string): boolean {
  const { dmy, mdy } = readHumanDate(text);
  return /^(?!1899-|190[04]-|1970-01-01)./.test(dmy ?? mdy ?? '');
}
