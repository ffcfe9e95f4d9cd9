import { present } from '../../common/collections';
import { type EventFields, withAllFields } from '../../events/dto/create-event.dto';
import { areSameTags, type EventChanges } from '../../events/editing/event-changes';
import type { StoredEvent } from '../../events/event.entity';
import {
  DAY_MS,
  endProblem,
  type EventDate,
  formatClock,
  parseEventDate,
} from '../../events/time/event-date';
import { daysAmong } from '../rule/expand-rule';
import { parseRule } from '../rule/parse-rule';
import type { Series } from '../series.entity';

const SHARED = ['title', 'description', 'location', 'url', 'capacity', 'joinUntil', 'tags'] as const;

/** A date that began longer ago than this is not made, even if it is not over. */
const LOOK_BACK_DAYS = 366;
const LAST_DAY = Date.UTC(9999, 11, 31) / DAY_MS;

export const today = (): number => Math.floor(Date.now() / DAY_MS);

const dateOf = (text: string): EventDate => present(parseEventDate(text));

export function daysOfSeries(
  { repeat, date, timeZone }: Pick<Series, 'repeat' | 'date' | 'timeZone'>,
  candidates: number[],
): number[] {
  return daysAmong(parseRule(repeat), dateOf(date), timeZone, candidates);
}

/** The days on which dates are made: up to twelve months from today, or from the first date if that is later. */
export function daysInReach({ date }: Series): number[] {
  const from = new Date(Math.max(today(), dateOf(date).day) * DAY_MS);
  const first = from.getTime() / DAY_MS - LOOK_BACK_DAYS;
  const last = Math.min(from.setUTCFullYear(from.getUTCFullYear() + 1) / DAY_MS, LAST_DAY);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** The event that the series has on a day, if nobody edits it. */
export function fieldsOn(series: Series, day: number): EventFields {
  const { title, description, timeZone, location, url, capacity, joinUntil } = series;
  const shift = (day - dateOf(series.date).day) * DAY_MS;
  const moved = (text: string): string =>
    formatClock(dateOf(text).clock + shift).slice(0, 10) + text.slice(10);
  const [date, end] = [moved(series.date), series.endDate && moved(series.endDate)];
  // A clock change may skip the start to past the end, and the year 9999 may cut the end off.
  const isSound = end === null || (parseEventDate(end) && !endProblem(dateOf(date), dateOf(end), timeZone));
  const tags = series.tags.map(({ name }) => name);
  return withAllFields({
    title,
    description,
    date,
    endDate: isSound ? end : null,
    timeZone,
    location,
    url,
    capacity,
    joinUntil,
    tags,
  });
}

function has(event: StoredEvent, fields: EventFields, field: keyof EventFields): boolean {
  return field === 'tags' ? areSameTags(event.tags, fields.tags ?? []) : event[field] === fields[field];
}

export function isEditedByItself(event: StoredEvent, template: EventFields): boolean {
  return (Object.keys(template) as (keyof EventFields)[]).some((field) => !has(event, template, field));
}

/** A field follows the series wherever the date still has the series' former value. */
export function changesToFollow(event: StoredEvent, former: EventFields, current: EventFields): EventChanges {
  const follows: (keyof EventFields)[] = SHARED.filter((field) => has(event, former, field));
  if (has(event, former, 'date') && has(event, former, 'timeZone')) {
    const ownEnd = has(event, former, 'endDate') ? undefined : event.endDate;
    const keepsEnd =
      ownEnd === null || (ownEnd && !endProblem(dateOf(current.date), dateOf(ownEnd), current.timeZone));
    follows.push('date', 'timeZone', ...(keepsEnd ? [] : ['endDate' as const]));
  }
  return Object.fromEntries(
    follows.filter((field) => !has(event, current, field)).map((field) => [field, current[field]]),
  );
}
