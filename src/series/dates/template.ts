import { present } from '../../common/collections';
import {
  EVENT_FIELDS,
  type EventField,
  type EventFields,
  withAllFields,
} from '../../events/dto/create-event.dto';
import { type EventChanges, hasSame, joinWindowProblem } from '../../events/editing/event-changes';
import type { StoredEvent } from '../../events/event.entity';
import {
  DAY_MS,
  endProblem,
  type EventDate,
  formatClock,
  parseEventDate,
} from '../../events/time/event-date';
import { isOver } from '../../events/time/event-times';
import { daysAmong } from '../rule/expand-rule';
import { parseRule } from '../rule/parse-rule';
import { SERIES_FIELDS, seriesFieldsOf } from '../series-fields';
import type { Series } from '../series.entity';

const TIMING: EventField[] = ['date', 'endDate', 'timeZone'];

/** A date that began more than this many days ago is not created, even if it is not over. */
const LOOK_BACK_DAYS = 366;
/** Two rules that agree for this long count as the same. */
const COMPARED_DAYS = 10 * 366;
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

/** Whether a change gives the series a coming date that it did not have, now or in the years ahead. */
export function addsDates(former: Series, current: Series): boolean {
  const first = Math.max(today() - LOOK_BACK_DAYS, dateOf(current.date).day);
  const length = Math.min(COMPARED_DAYS, LAST_DAY - first + 1);
  const candidates = Array.from({ length }, (_, index) => first + index);
  const formerDays = new Set(daysOfSeries(former, candidates));
  return daysOfSeries(current, candidates).some(
    (day) => !formerDays.has(day) && !isOver(fieldsOn({ ...current, tags: [] }, day)),
  );
}

/** The fields of the series' event on a given day, before anyone edits that event. */
export function fieldsOn(series: Series, day: number): EventFields {
  const shift = (day - dateOf(series.date).day) * DAY_MS;
  const moved = (text: string): string =>
    formatClock(dateOf(text).clock + shift).slice(0, 10) + text.slice(10);
  const [date, end] = [moved(series.date), series.endDate && moved(series.endDate)];
  // Drop an end that is invalid on this day. A clock change can push the start past the end, and the end can fall after
  // the year 9999.
  const isSound =
    end === null || (parseEventDate(end) && !endProblem(dateOf(date), dateOf(end), series.timeZone));
  const tags = series.tags.map(({ name }) => name);
  return withAllFields({ ...seriesFieldsOf(series), date, endDate: isSound ? end : null, tags });
}

export function isEditedByItself(event: StoredEvent, template: EventFields): boolean {
  return EVENT_FIELDS.some((field) => !hasSame(event, template, field));
}

/** A field follows the series wherever the date still has the series' former value. */
export function changesToFollow(event: StoredEvent, former: EventFields, current: EventFields): EventChanges {
  const isUnedited = (field: EventField): boolean => hasSame(event, former, field);
  const follows = SERIES_FIELDS.filter((field) => !TIMING.includes(field) && isUnedited(field));
  if (isUnedited('date') && isUnedited('timeZone')) {
    const ownEnd = isUnedited('endDate') ? undefined : event.endDate;
    const keepsEnd =
      ownEnd === null || (ownEnd && !endProblem(dateOf(current.date), dateOf(ownEnd), current.timeZone));
    follows.push('date', 'timeZone', ...(keepsEnd ? [] : ['endDate' as const]));
  }
  const changes: EventChanges = Object.fromEntries(
    follows.filter((field) => !hasSame(event, current, field)).map((field) => [field, current[field]]),
  );
  // The date may have its own `joinFrom` or `joinUntil`. If that value conflicts with the series' new value, the date
  // keeps both fields unchanged.
  if (joinWindowProblem({ ...event, ...changes })) {
    delete changes.joinFrom;
    delete changes.joinUntil;
  }
  return changes;
}
