import { attempt, UserError } from '../../../common/user-error';
import {
  ADDED_LINE_PROPERTY,
  IS_PAGE_PROPERTY,
  STORED_URL_PROPERTY,
} from '../../../events/formats/calendar-text';
import type { ImportRow } from '../file-content';
import type { Component } from './components';
import {
  type Duration,
  instantOfMoment,
  midnightOf,
  type Moment,
  parseDuration,
  parseMoment,
} from './moments';
import type { Property } from './property';
import type { Zones } from './zones';

/** What a VEVENT says beside its dates. */
export type Entry = Pick<
  ImportRow,
  'line' | 'uid' | 'revision' | 'status' | 'isPrivate' | 'isOwn' | 'fields'
>;

export type ExtraDate = Moment & { duration?: Duration };

/** The dates of a VEVENT, read but not yet expanded. */
export interface Timing {
  start: Moment;
  duration?: Duration;
  rules: string[];
  extraDates: ExtraDate[];
  excludedDates: Moment[];
}

export function readEntry(component: Component, isOwn: boolean): Entry {
  const status = component.word('STATUS') ?? '';
  const revision = Number(component.word('SEQUENCE'));

  return {
    line: component.line,
    uid: component.text('UID')?.trim() || undefined,
    revision: revision >= 0 ? Math.min(Math.floor(revision), 2 ** 31 - 1) : undefined,
    status: /^CANCELL?ED$/i.test(status) ? 'cancelled' : isOwn && status ? 'scheduled' : undefined,
    isPrivate: /^(?:PRIVATE|CONFIDENTIAL)$/i.test(component.word('CLASS') ?? '') || undefined,
    isOwn: isOwn || undefined,
    fields: {
      title: component.text('SUMMARY'),
      description: descriptionOf(component),
      location: component.text('LOCATION'),
      url: urlOf(component, isOwn),
      tags: component.has('CATEGORIES') ? component.textList('CATEGORIES') : undefined,
    },
  };
}

/** Many exporters escape an address as if it were text. */
function urlOf(component: Component, isOwn: boolean): string | undefined {
  if (isOwn && component.word(IS_PAGE_PROPERTY)) return undefined;
  const url = component.word('URL');
  return isOwn ? (component.text(STORED_URL_PROPERTY) ?? url) : url?.replace(/\\([,;:])/g, '$1');
}

/** Returns the description without the link that this service's feed adds as its last line. */
function descriptionOf(component: Component): string | undefined {
  const text = component.text('DESCRIPTION') ?? component.text('X-ALT-DESC');
  const added = component.text(ADDED_LINE_PROPERTY);
  if (!added || !text) return text;
  return `\n${text}`.endsWith(`\n${added}`) ? text.slice(0, -added.length - 1) || undefined : text;
}

/** Reads the dates of one VEVENT. An unreadable start fails the entry. Any other unreadable date is left out, with a warning. */
export class TimingReader {
  /** Outlook writes a whole-day event as one from midnight to midnight. */
  private readonly isAllDay = this.component.word('X-MICROSOFT-CDO-ALLDAYEVENT')?.toUpperCase() === 'TRUE';

  constructor(
    private readonly component: Component,
    private readonly zones: Zones,
    private readonly warn: (message: string) => void,
  ) {}

  recurrenceId(): Moment | undefined {
    return this.single('RECURRENCE-ID');
  }

  read(): Timing {
    const start = this.single('DTSTART');
    if (!start) throw new UserError('the event has no DTSTART');
    const end = this.optional('DTEND', () => this.single('DTEND'));
    const length = end ? undefined : this.component.word('DURATION');
    return {
      start,
      duration: end
        ? between(start, end)
        : length
          ? this.optional('DURATION', () => parseDuration(length))
          : undefined,
      rules: [...new Set(this.component.all('RRULE').flatMap(({ value }) => value.trim() || []))],
      extraDates: this.list('RDATE'),
      excludedDates: this.list('EXDATE'),
    };
  }

  private single(name: string): Moment | undefined {
    const property = this.component.first(name);
    return property?.value.trim()
      ? this.date(name, property, property.value.split(',', 1)[0] ?? '')
      : undefined;
  }

  private list(name: string): ExtraDate[] {
    return this.component.all(name).flatMap((property) =>
      property.value
        .split(',')
        .filter((text) => text.trim())
        .flatMap((text) => this.optional(name, () => this.date(name, property, text)) ?? []),
    );
  }

  private date(name: string, property: Property, text: string): ExtraDate {
    const [from = '', until] = text.split('/');
    const start = this.moment(name, property, from);
    if (until === undefined) return start;
    const isLength = /^\+?P/i.test(until);
    return {
      ...start,
      duration: isLength ? parseDuration(until) : between(start, this.moment(name, property, until)),
    };
  }

  private moment(name: string, { parameters }: Property, text: string): Moment {
    const id = parameters.get('tzid');
    const moment = parseMoment(name, text, () => (id ? this.zones.get(id, this.warn) : undefined));
    const meansDay = this.isAllDay || parameters.get('value')?.toUpperCase() === 'DATE';
    return meansDay && moment.clock === midnightOf(moment.clock)
      ? { clock: moment.clock, isDay: true }
      : moment;
  }

  private optional<Value>(name: string, read: () => Value): Value | undefined {
    const value = attempt(read);
    if (!(value instanceof UserError)) return value;
    this.warn(`left out each ${name} that cannot be read`);
    return undefined;
  }
}

function between(start: Moment, end: Moment): Duration {
  if (start.isDay) return { days: 0, ms: end.clock - start.clock };
  // An end that only repeats the day of a timed start gives no length.
  if (end.isDay && end.clock === midnightOf(start.clock)) return { days: 0, ms: 0 };
  return { days: 0, ms: instantOfMoment({ ...end, zone: end.zone ?? start.zone }) - instantOfMoment(start) };
}
