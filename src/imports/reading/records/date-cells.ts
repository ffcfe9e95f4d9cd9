import { parseEventDate } from '../../../events/time/event-date';
import { readHumanDate, readHumanTime } from './human-dates';

/** What a row says about when its event is. */
export interface DateCells {
  date?: string;
  startTime?: string;
  endDate?: string;
  endTime?: string;
  allDay?: string;
}

const CLOCK = String.raw`\d{1,2}(?:[:.h]\d\d)? ?(?:[ap]\.?m\.?|uhr)?`;
// A hyphen with a space only before it starts an offset.
const RANGE = new RegExp(String.raw`(?:^| )(${CLOCK})(?:(?<! )\p{Pd}| (?:\p{Pd}|to|bis) )(${CLOCK})$`, 'iu');
const HALF_OF_DAY = /[ap]\.?m\.?$/i;

/** Moves an end to its own cell: that of `18:00-20:00`, and an "end time" that holds a day too. */
export function withEndApart(cells: DateCells): DateCells {
  const { date = '', startTime, endDate, endTime } = cells;
  if (endTime !== undefined)
    return !endDate && dayInTimeCell(endTime) ? { ...cells, endDate: endTime, endTime: undefined } : cells;

  const text = (startTime ?? date).normalize('NFKC');
  const match = RANGE.exec(text);
  const range = match && readRange(match[1] ?? '', match[2] ?? '');
  if (!range) return cells;
  // `2020-10-31 18:00-05:00` is ISO 8601.
  if (range.end <= range.start && parseEventDate(text)) return cells;
  const start = `${text.slice(0, match.index)} ${range.start}`.trim();
  return { ...cells, [startTime === undefined ? 'date' : 'startTime']: start, endTime: range.end };
}

/** Spreadsheets give a bare time the first day of their calendar, which says nothing. */
export function dayInTimeCell(text: string): boolean {
  const { dmy, mdy } = readHumanDate(text);
  return /^(?!1899-|190[04]-|1970-01-01)./.test(dmy ?? mdy ?? '');
}

/** In `6-8 PM` and `11-1 PM`, the start is the last such hour before the end. */
function readRange(first: string, second: string): { start: string; end: string } | undefined {
  const end = readHumanTime(/^\d+$/.test(second) && !/^\d+$/.test(first) ? `${second}:00` : second);
  if (!end) return undefined;
  const halves = HALF_OF_DAY.test(second) && !HALF_OF_DAY.test(first) ? [' pm', ' am'] : [];
  const start =
    halves.map((half) => readHumanTime(first + half)).find((time) => time && time <= end) ??
    readHumanTime(/^\d+$/.test(first) ? `${first}:00` : first);
  return start === undefined ? undefined : { start, end };
}
