import { attempt, UserError } from '../../../common/user-error';
import type { FileContent, ReadContext } from '../file-content';
import { ianaNameOf } from '../zone-names';
import { readEntry, TimingReader } from './calendar-event';
import { CalendarRows } from './calendar-rows';
import { ACCOUNTED_FOR, calendarProperty, type Component, components } from './components';
import { Zones } from './zones';

const MAX_IGNORED_NAMES = 50;

/** What a calendar says of itself. */
export interface CalendarHeader {
  name?: string;
  timeZone?: string;
  isOwn?: boolean;
  cancelsAll?: boolean;
}

export function readCalendar(written: string, context: ReadContext): FileContent {
  // A template may indent every line, which would make them all one folded line.
  const text = /^END:/im.test(written) ? written : written.replace(/^[ \t]+/gm, '');
  // Entries are counted before any is parsed, so that a file with too many is refused at once.
  for (const start = /^BEGIN:[ \t]*VEVENT/gim; start.test(text);) context.count(1);
  const header = {
    name: calendarProperty(text, 'X-WR-CALNAME'),
    timeZone: calendarProperty(text, 'X-WR-TIMEZONE'),
    isOwn: calendarProperty(text, 'PRODID')?.startsWith('-//Coding Events API//'),
    cancelsAll: calendarProperty(text, 'METHOD')?.toUpperCase() === 'CANCEL',
  };
  return readComponents(components(text), header, new Zones(text), context);
}

export function readComponents(
  all: Iterable<Component>,
  { name = '', timeZone, isOwn = false, cancelsAll }: CalendarHeader,
  zones: Zones,
  context: ReadContext,
): FileContent {
  const calendarZone = timeZone ? ianaNameOf(timeZone) : undefined;
  if (timeZone && !calendarZone)
    context.warn(`ignored the calendar's unknown time zone ${JSON.stringify(timeZone.slice(0, 60))}`);
  const rows = new CalendarRows(context, calendarZone);
  const ignored = new Set<string>();
  const ignore = (what: string): void => {
    if (ignored.has(what) || ignored.size >= MAX_IGNORED_NAMES) return;
    ignored.add(what);
    context.warn(`ignored every ${what.slice(0, 80)}`);
  };
  for (const component of all) {
    if (component.name !== 'VEVENT') {
      if (component.name !== 'VTIMEZONE') ignore(component.name);
      continue;
    }
    for (const property of component.propertyNames) if (!ACCOUNTED_FOR.test(property)) ignore(property);
    for (const child of component.children) ignore(child.name);
    const warn = (message: string): void => context.warn(message, component.line);
    if (component.hasStrayLine)
      warn(
        'has lines that are no property; those that follow a text were added to it, and the others left out',
      );
    if (component.first('RECURRENCE-ID')?.parameters.has('range'))
      warn('applied a change to "this and future" dates to the first of them only');

    const entry = readEntry(component, isOwn);
    if (cancelsAll) entry.status = 'cancelled';
    const reader = new TimingReader(component, zones, warn);
    const recurrenceId = attempt(() => reader.recurrenceId());
    if (recurrenceId instanceof UserError) rows.addFailure(entry, recurrenceId);
    else
      rows.add(
        entry,
        attempt(() => reader.read()),
        recurrenceId,
      );
    context.advance();
  }
  const { events, series } = rows.finish();
  return { rows: events, calendar: { name, series } };
}
