import { isDeepStrictEqual } from 'node:util';
import type { CreateEventDto, SaveSignupDto } from '../../index';
import { clocksOf, dayOf } from '../events/clocks';
import {
  joinTags,
  type Problems,
  splitTags,
  type Values,
  WHOLE_FORM,
  withPlainLineBreaks,
} from '../http/forms';
import { signupIn, toRow, withRows } from './question-rows';
import { choiceOf, ruleOf } from './repeat-choices';

/** The fields of an event, a series or a draft. */
export type Fields = { [Name in keyof CreateEventDto]?: CreateEventDto[Name] | null } & {
  repeat?: string | null;
  signup?: SaveSignupDto | null;
};

/** The choice of a joining time that reveals an input for a date and a time. */
export const AT_A_TIME = 'at';

const OFFSET = /^[+-]\d\d:\d\d$/;
const TIMING = ['date', 'endDate', 'timeZone'] as const;

const timeOf = (clock: number): string => new Date(clock).toISOString().slice(11, 16);

/** Turns stored fields into what the form shows, which is also what a browser sends back if nothing is touched. */
export function toValues(fields: Fields): Values {
  const oneLine = (text?: string | null): string => text?.replace(/[\r\n]+/g, ' ') ?? '';
  const timing = timingValues(fields);
  const { choice = '', until = '' } = fields.repeat ? choiceOf(fields.repeat, timing.day ?? '') : {};
  const values = {
    title: oneLine(fields.title),
    description: withPlainLineBreaks(fields.description ?? ''),
    ...timing,
    repeat: choice,
    repeatUntil: until,
    location: oneLine(fields.location),
    url: oneLine(fields.url),
    imageUrl: oneLine(fields.imageUrl),
    tags: joinTags(fields.tags ?? []),
    capacity: String(fields.capacity ?? ''),
    ...joiningValues('joinFrom', fields.joinFrom ?? ''),
    ...joiningValues('joinUntil', fields.joinUntil ?? ''),
    note: withPlainLineBreaks(fields.signup?.note ?? ''),
  };
  return withRows(values, fields.signup?.questions?.map(toRow) ?? []);
}

function timingValues({ date, endDate = null, timeZone = null }: Fields): Values {
  if (!date) return { day: '', time: '', endDay: '', endTime: '', timeZone: timeZone ?? '' };
  const { start, end, isWholeDay, offset } = clocksOf({ date, endDate, timeZone });
  return {
    day: dayOf(start),
    time: isWholeDay ? '' : timeOf(start),
    endDay: end === undefined || dayOf(end) === dayOf(start) ? '' : dayOf(end),
    endTime: end === undefined || isWholeDay ? '' : timeOf(end),
    timeZone: timeZone ?? offset ?? '',
  };
}

function joiningValues(name: string, value: string): Values {
  const isClockTime = /^\d{4}-\d\d-\d\dT\d\d:\d\d$/.test(value);
  return { [name]: isClockTime ? AT_A_TIME : value, [`${name}At`]: isClockTime ? value : '' };
}

/** Turns a form into the body that the API would get. The API's own rules then check it. */
function toFields(values: Values): Fields {
  const text = (name: string): string => values[name]?.trim() ?? '';
  const [day, zone] = [text('day'), text('timeZone')];
  const offset = OFFSET.test(zone) ? zone : '';
  const moment = (day: string, time: string): string => (time ? `${day}T${time}${offset}` : day);
  const joining = (name: string): string | null =>
    text(name) === AT_A_TIME ? text(`${name}At`) || AT_A_TIME : text(name) || null;
  // People type "example.org" for an address, as they do in a browser.
  const address = (name: string): string | null => text(name).replace(/^(?=[\w-]+\.\w)/, 'https://') || null;
  return {
    title: text('title') || null,
    description: values.description ?? '',
    date: moment(day, text('time')) || null,
    endDate: text('endDay') || text('endTime') ? moment(text('endDay') || day, text('endTime')) : null,
    timeZone: offset ? null : zone || null,
    repeat: text('repeat') ? ruleOf(text('repeat'), day, text('repeatUntil')) : null,
    location: text('location') || null,
    url: address('url'),
    imageUrl: address('imageUrl'),
    tags: splitTags(values.tags),
    capacity: text('capacity') ? Number(text('capacity')) : null,
    joinFrom: joining('joinFrom'),
    joinUntil: joining('joinUntil'),
    signup: signupIn(values),
  };
}

/** Only what the organiser changed. The rest keeps its stored spelling, which the form may not be able to show. */
export function changedFields(before: Values, after: Values): Fields {
  const [old, typed] = [toFields(before), toFields(after)];
  const hasChanged = (name: keyof Fields): boolean => !isDeepStrictEqual(old[name], typed[name]);
  // The form shows times in the chosen zone, so a new zone also needs the times as they are shown.
  const isSent = (name: keyof Fields): boolean =>
    TIMING.some((part) => part === name) ? TIMING.some(hasChanged) : hasChanged(name);
  return Object.fromEntries(Object.entries(typed).filter(([name]) => isSent(name as keyof Fields)));
}

/** Moves each of the API's messages to the form's field, and rewords those that speak of the API's formats. */
export function formProblems(problems: Problems, values: Values): Problems {
  const { date, endDate, repeat, ...others } = problems;
  const moved = Object.entries(others).map(
    ([name, message]) => [name.replace(/^signup\./, ''), message] as const,
  );
  const { questions, ...placed } = Object.fromEntries(moved);
  for (const name of Object.keys(placed)) {
    if (name.endsWith('.options')) placed[name] = 'List the choices, one on each line, and each only once.';
    if (name.startsWith('join') && placed[name]?.includes('-14d'))
      placed[name] = 'Give a date and a time. A series takes only the other choices.';
  }
  const isChoice = !values.repeat?.includes('=');
  return {
    ...placed,
    ...(questions && { [WHOLE_FORM]: `Questions: ${questions}` }),
    ...(date && { day: values.day ? date : 'Choose a day.' }),
    ...(endDate &&
      values.day && {
        endTime:
          'The end must come after the start, and have a time only if the start has one. If it is on a later day, fill in the last day.',
      }),
    ...(repeat && {
      repeat: isChoice
        ? 'The first day must fit this choice, and must not be after the end of the series.'
        : repeat,
    }),
  };
}
