import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XLSX } from './workbooks';

/** A calendar of VEVENTs, each given as its lines. */
export function calendarOf(...events: string[][]) {
  const lines = events.flatMap((event) =>
    event[0].startsWith('BEGIN') ? event : ['BEGIN:VEVENT', ...event, 'END:VEVENT'],
  );
  return ['BEGIN:VCALENDAR', 'VERSION:2.0', ...lines, 'END:VCALENDAR', ''].join('\r\n');
}

/** With a name of its own, or other properties of the calendar itself. */
export const withHeader = (calendar: string, ...lines: string[]) =>
  calendar.replace('VERSION:2.0', ['VERSION:2.0', ...lines].join('\r\n'));

/** `20310304T180000Z` for a day that is so many ahead. */
export const inDays = (days: number, time = 'T180000Z') =>
  new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10).replaceAll('-', '') + time;

/** A file of `samples/`. Its series lie in the next year, so that their dates are always to come. */
export function sample(name: string) {
  const text = readFileSync(join(__dirname, 'samples', name), 'latin1');
  if (name.endsWith('.xlsx')) return Buffer.from(text, 'latin1');
  return Buffer.from(text.replaceAll('2028', String(new Date().getUTCFullYear() + 1)), 'latin1');
}

export const typeOf = (name: string) =>
  ({ ics: 'text/calendar', csv: 'text/csv', json: 'application/json', xlsx: XLSX })[
    name.split('.')[1]
  ] as string;

/** Takes minutes to read: each of its rules has to be followed far before it turns out never to match. */
export const ENDLESS = calendarOf(
  ...Array.from({ length: 3000 }, () => [
    'SUMMARY:Never',
    'DTSTART:20000101T100000Z',
    'RRULE:FREQ=SECONDLY;BYMONTH=4;BYMONTHDAY=31;COUNT=5',
  ]),
);
