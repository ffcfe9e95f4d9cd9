import { UserError } from '../../../common/user-error';
import { DAY_MS } from '../../../events/time/event-date';
import type { Component, Property } from './components';
import {
  type Duration,
  instantOfMoment,
  midnightOf,
  type Moment,
  momentText,
  parseDuration,
  parseMoment,
} from './moments';
import type { Zones } from './zones';

/** One VEVENT, read but not yet expanded. */
export interface CalendarEvent {
  line: number;
  uid?: string;
  /** The fields that all its dates share. */
  fields: Record<string, unknown>;
  start: Moment;
  end?: Moment;
  duration?: Duration;
  recurrenceId?: Moment;
  rules: string[];
  extraDates: (Moment & { duration?: Duration })[];
  excludedDates: Moment[];
}

export function readEvent(component: Component, zones: Zones): CalendarEvent {
  if (component.strayLine) {
    throw new UserError(
      `line ${component.strayLine} is no property; a line that continues another starts with a space`,
    );
  }
  // Outlook writes a whole-day event as one from midnight to midnight.
  const isAllDay = component.word('X-MICROSOFT-CDO-ALLDAYEVENT')?.toUpperCase() === 'TRUE';
  const moment = (name: string, { parameters: { tzid } }: Property, text: string): Moment => {
    const parsed = parseMoment(name, text, () => (tzid ? zones.get(String(tzid)) : undefined));
    return isAllDay && parsed.clock === midnightOf(parsed.clock)
      ? { clock: parsed.clock, isDay: true }
      : parsed;
  };
  const moments = (name: string): CalendarEvent['extraDates'] =>
    component.all(name).flatMap((property) =>
      property.value
        .split(',')
        .filter((text) => text.trim())
        .map((text) => {
          const [from = '', until] = text.split('/');
          const start = moment(name, property, from);
          if (until === undefined) return start;
          return {
            ...start,
            duration: /^\+?P/i.test(until)
              ? parseDuration(until)
              : between(start, moment(name, property, until)),
          };
        }),
    );
  const [start] = moments('DTSTART');
  if (!start) throw new UserError('the event has no DTSTART');
  const duration = component.word('DURATION');
  return {
    line: component.line,
    uid: uidOf(component),
    fields: {
      title: component.text('SUMMARY'),
      description: component.text('DESCRIPTION'),
      location: component.text('LOCATION'),
      url: isMailLink(component) ? undefined : component.word('URL'),
      tags: component.has('CATEGORIES') ? component.textList('CATEGORIES') : undefined,
    },
    start,
    end: moments('DTEND')[0],
    duration: duration === undefined ? undefined : parseDuration(duration),
    recurrenceId: moments('RECURRENCE-ID')[0],
    rules: component
      .all('RRULE')
      .map(({ value }) => value)
      .filter((text) => text.trim()),
    extraDates: moments('RDATE'),
    excludedDates: moments('EXDATE'),
  };
}

/** Apple's calendar links an event to the mail that it came from. */
export function isMailLink(component: Component): boolean {
  return /^message:/i.test(component.word('URL') ?? '');
}

export function uidOf(component: Component): string | undefined {
  return component.text('UID')?.trim() || undefined;
}

function between(start: Moment, end: Moment): Duration {
  if (start.isDay) return { days: 0, ms: end.clock - start.clock };
  return { days: 0, ms: instantOfMoment({ ...end, zone: end.zone ?? start.zone }) - instantOfMoment(start) };
}

export function durationOf({ start, end, duration }: CalendarEvent): Duration | undefined {
  return end ? between(start, end) : duration;
}

/** The `date`, `endDate` and `timeZone` of an event that starts at `start`. */
export function timingFields(start: Moment, duration: Duration | undefined): Record<string, unknown> {
  return {
    date: momentText(start),
    // RFC 5545: with no end, an event lasts one day, or no time.
    endDate: duration ? endText(start, duration) : null,
    timeZone: start.zone?.name,
  };
}

/** Null for an event of one day, or of no length. */
function endText(start: Moment, { days, ms }: Duration): string | null {
  const length = days * DAY_MS + ms;
  if (start.isDay) {
    // The calendar's end is the day after the last.
    const lastDay = midnightOf(start.clock + length - 1);
    return length === 0 || lastDay === start.clock ? null : momentText({ ...start, clock: lastDay });
  }
  const instant = instantOfMoment({ ...start, clock: start.clock + days * DAY_MS }) + ms;
  return length === 0 ? null : momentText({ ...start, clock: start.clock + length }, instant);
}
