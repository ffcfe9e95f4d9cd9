import { foldCaseAndAccents } from '../../../common/text';
import { DAY_MS, formatClock, parseEventDate } from '../../../events/time/event-date';
import type { DateOrder } from '../file-content';

/** A date in standard form, for each order of day and month. The readings differ only if the date is ambiguous. */
export type DateReadings = Partial<Record<DateOrder, string>> & { assumption?: string };

const LANGUAGES = ['en-US', 'en-GB', 'de', 'de-AT', 'fr', 'es', 'it', 'pt', 'nl'];
const FILLERS = [
  'st',
  'nd',
  'rd',
  'th',
  'of',
  'the',
  'at',
  'er',
  'de',
  'um',
  'tues',
  'thur',
  'thurs',
  '年',
  '月',
  '日',
];
const TIME =
  /^(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)([.,]\d+)?)?)? ?(?:([ap])(?:\.? ?m)?\.?|uhr|h)? ?(z|utc|gmt)? ?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
export const MAX_DATE_LENGTH = 80;

function namesOf(
  unit: 'month' | 'weekday',
  count: number,
  dateOf: (index: number) => number,
): Map<string, number> {
  const formats = LANGUAGES.flatMap((language) =>
    ['long', 'short'].map((length) => new Intl.DateTimeFormat(language, { [unit]: length, timeZone: 'UTC' })),
  );
  const names = new Map<string, number>();
  for (let index = 0; index < count; index++) {
    for (const format of formats)
      names.set(foldCaseAndAccents(format.format(dateOf(index))).replace('.', ''), index + 1);
  }
  return names;
}

const MONTHS = namesOf('month', 12, (month) => Date.UTC(2021, month, 1));
const WEEKDAYS = namesOf('weekday', 7, (day) => day * DAY_MS);

const pad = (value: number | string): string => String(value).padStart(2, '0');

/** A day or a time as programs write it, which needs none of the care that people's dates do. */
export const MACHINE_DATE = /^\d{4}-\d\d-\d\d(?:T[\d:.]{5,27}(?:Z|[+-]\d\d:\d\d)?| \d\d:\d\d(?::\d\d)?)?$/;

/** Readings are cached, because a cell is read several times and a column often repeats a value. */
const recent = new Map<string, DateReadings>();
const MAX_RECENT = 5000;

/** Reads a date, with or without a time, as people and spreadsheets write it. */
export function readHumanDate(input: string): Readonly<DateReadings> {
  const standard = parseEventDate(input)?.text;
  if (standard) return { dmy: standard, mdy: standard };
  if (input.length > MAX_DATE_LENGTH) return {};
  if (recent.size === MAX_RECENT) recent.clear();
  const readings = recent.get(input) ?? readSpelling(input);
  recent.set(input, readings);
  return readings;
}

function readSpelling(input: string): DateReadings {
  const text = input
    .normalize('NFKC')
    .replace(/\p{Pd}/gu, '-')
    .replace(/\s+/g, ' ')
    .replace(/^'/, '')
    .trim();
  if (/^[2-7]\d{4}(\.\d+)?$/.test(text)) return readSerialNumber(Number(text));
  const day = readDay(text);
  if (day.dmy ?? day.mdy) return day;
  for (const { index } of text.matchAll(/[ T](?=\d)/g)) {
    const time = readHumanTime(text.slice(index + 1));
    if (!time) continue;
    const { dmy, mdy, assumption } = readDay(text.slice(0, index));
    return { dmy: dmy && `${dmy}T${time}`, mdy: mdy && `${mdy}T${time}`, assumption };
  }
  return {};
}

/** `6:00 PM` gives `18:00`. A bare number is no time, and `0.25` may be a spreadsheet's 06:00. */
export function readHumanTime(input: string): string | undefined {
  const text = input
    .normalize('NFKC')
    .trim()
    .replace(/^(?:from|at|ab|um) | onwards?$/i, '')
    .replace(/^(?:12(?::00)? ?)?noon$/i, '12:00 PM')
    .replace(/^midnight$/i, '00:00');
  const match = /^(\d+|0\.(?!00)\d+)$/.test(text) ? null : TIME.exec(text);
  if (!match) return undefined;
  const [, shownHour, minute, second, fraction = '', half, utc, sign, offsetHour = '', offsetMinute = '00'] =
    match;
  if (half ? Number(shownHour) > 12 : sign && !minute) return undefined;
  const hour = half ? (Number(shownHour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(shownHour);
  const zone = sign ? `${sign}${pad(offsetHour)}:${offsetMinute}` : utc ? 'Z' : '';
  return parseEventDate(
    `2000-01-01T${pad(hour)}:${minute ?? '00'}${second ? `:${second}${fraction}` : ''}${zone}`,
  )?.text.slice(11);
}

function readDay(text: string): DateReadings {
  const folded = foldCaseAndAccents(text);
  const numbers: string[] = folded.match(/\d+/g) ?? [];
  const words: string[] = folded.match(/\p{L}+/gu) ?? [];
  const months = words.flatMap((word) => MONTHS.get(word) ?? []);
  const isKnown = (word: string): boolean => MONTHS.has(word) || WEEKDAYS.has(word) || FILLERS.includes(word);
  if (!words.every(isKnown) || folded.includes(':') || numbers.length !== (months.length > 0 ? 2 : 3))
    return {};
  // "mar" is both March and Tuesday, so a second month is taken only if it can be a weekday.
  if (words.filter((word) => MONTHS.has(word) && !WEEKDAYS.has(word)).length > 1) return {};

  const isYearFirst = numbers[0]?.length === 4;
  const writtenYear = (isYearFirst ? numbers.shift() : numbers.pop()) ?? '';
  const isShortYear = writtenYear.length === 2;
  if (isShortYear && !endsInYear(folded, months.length > 0)) return {};
  const year = isShortYear ? `${Number(writtenYear) < 70 ? 20 : 19}${writtenYear}` : writtenYear;
  const standard = (month: number | string = '', day = ''): string | undefined =>
    parseEventDate(`${year}-${pad(month)}-${pad(day)}`)?.text;
  const [first, second] = numbers;
  const mdy = months.length > 0 ? standard(months.at(-1), first) : standard(first, second);
  return {
    dmy: months.length > 0 || isYearFirst ? mdy : standard(second, first),
    mdy,
    assumption: isShortYear ? 'took two-digit years to lie between 1970 and 2069' : undefined,
  };
}

/** Whether two digits at the end are a year. In `14-16 Aug`, `March 10, 11` and `3/10-11` they are a day. */
function endsInYear(text: string, hasMonthName: boolean): boolean {
  const separators = text.match(/(?<=\d)\D+(?=\d)/g)?.map((separator) => separator.trim()) ?? [];
  const isMonthBetween = separators[0]?.match(/\p{L}+/gu)?.some((word) => MONTHS.has(word)) ?? false;
  const isMonthBefore =
    text
      .match(/^\D*/)?.[0]
      .match(/\p{L}+/gu)
      ?.some((word) => MONTHS.has(word)) ?? false;
  if (hasMonthName) return (isMonthBetween && !isMonthBefore) || /['’]\d\d$/.test(text);
  return separators[0] === separators[1] && !/[,&+]/.test(separators.join(''));
}

/** What a spreadsheet saves for a date cell that has lost its format. */
function readSerialNumber(days: number): DateReadings {
  const clock = formatClock(SPREADSHEET_EPOCH + Math.round(days * 1440) * 60_000);
  const text = clock.slice(0, Number.isInteger(days) ? 10 : 16);
  return {
    dmy: text,
    mdy: text,
    assumption: "took numbers such as 45000 for a spreadsheet's days since 1900",
  };
}
