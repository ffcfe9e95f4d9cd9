import { groupBy } from '../../../common/collections';
import { UserError } from '../../../common/user-error';
import type { ImportRow, ReadContext, SeriesNote } from '../file-content';
import type { Entry, Timing } from './calendar-event';
import { alignWith, instantOfMoment, type Moment, occurrenceKey, UTC } from './moments';
import { expandSeries, type Series } from './series';
import { timingFields } from './timing-fields';

const OUTDATED = 'left out each entry of which it has a later revision (SEQUENCE)';

interface Recurring {
  entry: Entry;
  timing: Timing;
}

interface Override {
  entry: Entry;
  timing: Timing | UserError;
  recurrenceId: Moment;
}

/** Turns the entries of a calendar into rows, one row for each date. Only an entry's latest revision is used. */
export class CalendarRows {
  private rows: ImportRow[] = [];
  private readonly notes: SeriesNote[] = [];
  private readonly recurring: Recurring[] = [];
  private readonly overrides: Override[] = [];

  constructor(
    private readonly context: ReadContext,
    private readonly calendarZone?: string,
  ) {}

  add(entry: Entry, timing: Timing | UserError, recurrenceId?: Moment): void {
    if (recurrenceId) this.overrides.push({ entry, timing, recurrenceId });
    else if (timing instanceof UserError) this.addFailure(entry, timing);
    else if (timing.rules.length + timing.extraDates.length > 0) this.recurring.push({ entry, timing });
    else this.addRow(entry, timing);
  }

  addFailure(entry: Entry, { message }: UserError, occurrence?: string): void {
    this.rows.push({ ...entry, occurrence, problem: message });
  }

  finish(): { events: ImportRow[]; series: SeriesNote[] } {
    const entries = [...this.rows, ...this.recurring.map(({ entry }) => entry)];
    const isLatest = latestOf(entries, ({ uid }) => uid);
    for (const entry of entries) if (!isLatest(entry)) this.context.warn(OUTDATED, entry.line);
    this.rows = this.rows.filter(isLatest);
    // Every series is counted before any becomes rows, so that too many are refused early.
    const expanded = this.recurring.filter(({ entry }) => isLatest(entry)).map((one) => this.expand(one));
    const overrides = groupBy(this.overrides, ({ entry }) => entry.uid);
    for (const [uid, group] of groupBy(expanded, ({ entry }) => entry.uid)) {
      this.addSeries(group, (uid && overrides.get(uid)) || []);
      if (uid) overrides.delete(uid);
    }
    for (const group of overrides.values()) this.addOverrides(group);
    return { events: this.rows, series: this.notes };
  }

  private expand({ entry, timing }: Recurring): Recurring & Series {
    const series = expandSeries(timing, this.context.now);
    this.context.count(Math.max(0, series.starts.length - 1));
    if (series.warning) this.context.warn(`the series ${series.warning}`, entry.line);
    return { entry, timing, ...series };
  }

  /** Adds the rows of all series that share a UID. A well-formed calendar has only one. */
  private addSeries(group: (Recurring & Series)[], overrides: Override[]): void {
    const [first] = group;
    if (!first) return;
    const { start } = first.timing;
    const keyAt = (clock: number): string => occurrenceKey({ ...start, clock });
    const low = group.reduce((highest, { from }) => Math.max(highest, from), -Infinity);
    const high = group.reduce((lowest, { to }) => Math.min(lowest, to), Infinity);
    const [from, to] = [low > -Infinity ? keyAt(low) : '', high < Infinity ? keyAt(high) : '~'];
    const overridden = first.isVoid ? new Set() : this.addOverrides(overrides, first);
    for (const { entry, timing, starts } of group) {
      for (const date of starts) {
        const occurrence = occurrenceKey(date);
        if (!overridden.has(occurrence))
          this.addRow(entry, { start: date, duration: date.duration ?? timing.duration }, occurrence);
      }
    }
    const zone = start.zone && start.zone !== UTC ? start.zone.name : this.calendarZone;
    const offsetMs = start.clock - instantOfMoment(start);
    if (first.entry.uid)
      this.notes.push({ uid: first.entry.uid, revision: first.entry.revision, from, to, zone, offsetMs });
  }

  /** Adds a row for each override, and returns the occurrences that the overrides replace. */
  private addOverrides(overrides: Override[], series?: Recurring & Series): Set<string> {
    const dated = overrides.map(({ entry, timing, recurrenceId }) => {
      const replaced = series ? alignWith(series.timing.start, recurrenceId) : recurrenceId;
      return { entry, timing, replaced, revision: entry.revision, occurrence: occurrenceKey(replaced) };
    });
    const isLatest = latestOf(dated, ({ entry, occurrence }) => entry.uid && occurrence);
    const [from, to] = [series?.from ?? -Infinity, series?.to ?? Infinity].map((clock) =>
      series && Number.isFinite(clock) ? instantOfMoment({ ...series.timing.start, clock }) : clock,
    ) as [number, number];
    for (const { entry } of dated.filter((one) => !isLatest(one))) this.context.warn(OUTDATED, entry.line);
    for (const { entry, timing, replaced, occurrence } of dated.filter(isLatest)) {
      if (instantOfMoment(replaced) < from || instantOfMoment(replaced) > to) continue;
      const whole = series ? inherit(entry, series.entry) : entry;
      if (timing instanceof UserError) this.addFailure(whole, timing, occurrence);
      else
        this.addRow(whole, { ...timing, duration: timing.duration ?? series?.timing.duration }, occurrence);
    }
    return new Set(dated.map(({ occurrence }) => occurrence));
  }

  private addRow(
    entry: Entry,
    { start, duration }: Pick<Timing, 'start' | 'duration'>,
    occurrence?: string,
  ): void {
    // The fields are listed one by one, because spreading them makes a large calendar a tenth slower.
    const { title, description, location, url, tags } = entry.fields;
    const { date, endDate, timeZone } = timingFields(start, duration, this.calendarZone);
    const fields = { title, description, location, url, tags, date, endDate, timeZone };
    const { line, uid, revision, status, isPrivate, isOwn } = entry;
    this.rows.push({ line, uid, revision, status, isPrivate, isOwn, occurrence, fields });
  }
}

/** Outlook omits from an override the fields that are the same as in the series. */
function inherit(override: Entry, series: Entry): Entry {
  const own = Object.entries(override.fields).filter(([, value]) => value !== undefined);
  return {
    ...override,
    // Uses the series' revision, because an override counts its revisions separately, and a later revision of the
    // series may drop the override.
    revision: series.revision,
    status: series.status ?? override.status,
    isPrivate: override.isPrivate ?? series.isPrivate,
    fields: { ...series.fields, ...Object.fromEntries(own) },
  };
}

/** Makes a test for whether an item has the highest revision among those of its name. */
function latestOf<Item extends { revision?: number }>(
  items: Item[],
  nameOf: (item: Item) => string | undefined,
): (item: Item) => boolean {
  const highest = new Map<string | undefined, number>();
  for (const item of items) {
    const name = nameOf(item);
    if (name && item.revision) highest.set(name, Math.max(item.revision, highest.get(name) ?? 0));
  }
  return (item) => (item.revision ?? 0) >= (highest.get(nameOf(item)) ?? 0);
}
