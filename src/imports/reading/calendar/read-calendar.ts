import { groupBy } from '../../../common/collections';
import { plural } from '../../../common/text';
import { attempt, UserError } from '../../../common/user-error';
import type { FileContent, ImportRow, ReadContext, SeriesNote } from '../file-content';
import { type CalendarEvent, durationOf, isMailLink, readEvent, timingFields, uidOf } from './calendar-event';
import { type Component, components } from './components';
import { alignWith, type Moment, occurrenceKey } from './moments';
import { expandSeries, type Series } from './series';
import { Zones } from './zones';

/** Properties that are read, or that are a calendar program's own bookkeeping. Any other gets a warning. */
const ACCOUNTED_FOR =
  /^(UID|SUMMARY|DESCRIPTION|LOCATION|URL|CATEGORIES|DT(START|END|STAMP)|DURATION|RRULE|RDATE|EXDATE|RECURRENCE-ID|STATUS|CREATED|LAST-MODIFIED|SEQUENCE|TRANSP|CLASS|PRIORITY|X-.*)$/;
const MAX_IGNORED_NAMES = 50;
const MAX_EXPANSION_MS = 30_000;

type Override = CalendarEvent & { recurrenceId: Moment; isCancelled: boolean };

export function readCalendar(text: string, context: ReadContext): Promise<FileContent> {
  return new CalendarReader(text, context).read();
}

class CalendarReader {
  private readonly rows: ImportRow[] = [];
  private readonly series: SeriesNote[] = [];
  private readonly recurring: CalendarEvent[] = [];
  private readonly overrides: Override[] = [];
  private readonly ignored = new Set<string>();
  private readonly zones = new Zones(this.text);
  private readonly cancelsAll = /^METHOD:\s*CANCEL/im.test(this.text);
  private cancelled = 0;

  constructor(
    private readonly text: string,
    private readonly context: ReadContext,
  ) {}

  async read(): Promise<FileContent> {
    // Counted before any is parsed, so that too many are refused at once.
    for (const start = /^BEGIN:[ \t]*VEVENT/gim; start.test(this.text);) this.context.count(1);
    for (const component of components(this.text)) {
      if (component.name === 'VEVENT') this.take(component);
      else if (component.name !== 'VTIMEZONE') this.ignore(component.name);
      await this.context.pace();
    }
    // Every series is counted before any becomes rows, so that too many are refused early.
    const expanded = await this.expandAll();
    const overridesByUid = groupBy(this.overrides, ({ uid }) => uid);
    for (const [event, series] of expanded) {
      await this.addSeries(event, series, (event.uid && overridesByUid.get(event.uid)) || []);
    }
    const seriesUids = new Set(expanded.map(([{ uid }]) => uid));
    for (const override of this.overrides) {
      if (!override.uid || !seriesUids.has(override.uid))
        this.addOverride(override, occurrenceKey(override.recurrenceId));
      await this.context.pace();
    }
    if (this.cancelled > 0) this.context.warn(`left out ${plural(this.cancelled, 'cancelled event')}`);
    return { rows: this.rows, series: this.series };
  }

  private take(component: Component): void {
    this.noteIgnored(component);
    const problem = attempt(() => this.sort(component));
    if (problem instanceof UserError)
      this.addFailure(
        component.line,
        attempt(() => component.text('SUMMARY')),
        problem,
      );
  }

  private sort(component: Component): void {
    const isCancelled = this.cancelsAll || /^CANCELL?ED$/i.test(component.word('STATUS') ?? '');
    if (isCancelled && !component.has('RECURRENCE-ID')) return this.cancel(uidOf(component), always);
    const event = readEvent(component, this.zones);
    const { uid, recurrenceId } = event;
    if (recurrenceId) return void this.overrides.push({ ...event, recurrenceId, isCancelled });
    if (event.rules.length + event.extraDates.length > 0) return void this.recurring.push(event);
    this.addRow(event, timingFields(event.start, durationOf(event)));
    if (uid) this.series.push({ file: this.context.file, uid, isCancelled: false, covers: always });
  }

  private async expandAll(): Promise<[CalendarEvent, Series][]> {
    const expanded: [CalendarEvent, Series][] = [];
    const deadline = Date.now() + MAX_EXPANSION_MS;
    for (const event of this.recurring) {
      if (Date.now() > deadline)
        throw new UserError('has recurring events that take over 30 seconds to follow; split it');
      const series = await expandSeries(event, this.context).catch((error: unknown) => {
        if (!(error instanceof UserError)) throw error;
        this.addFailure(event.line, event.fields.title, error);
      });
      if (!series) continue;
      this.context.count(series.starts.length - 1);
      if (series.warning)
        this.context.warn(
          `the series ${JSON.stringify(event.fields.title ?? '')} in line ${event.line} ${series.warning}`,
        );
      expanded.push([event, series]);
    }
    return expanded;
  }

  private async addSeries(
    event: CalendarEvent,
    { starts, from, to }: Series,
    overrides: Override[],
  ): Promise<void> {
    const keyAt = (clock: number): string => occurrenceKey({ ...event.start, clock });
    const [low, high] = [from > -Infinity ? keyAt(from) : '', to < Infinity ? keyAt(to) : '~'];
    const covers = (occurrence: string): boolean =>
      occurrence === '' || (occurrence >= low && occurrence <= high);
    const overridden = new Set<string>();
    for (const override of overrides) {
      const occurrence = occurrenceKey(alignWith(event.start, override.recurrenceId));
      overridden.add(occurrence);
      if (covers(occurrence)) this.addOverride(override, occurrence, event);
    }
    const duration = durationOf(event);
    for (const start of starts as CalendarEvent['extraDates']) {
      const occurrence = occurrenceKey(start);
      if (!overridden.has(occurrence))
        this.addRow(event, timingFields(start, start.duration ?? duration), occurrence);
      await this.context.pace();
    }
    if (event.uid) this.series.push({ file: this.context.file, uid: event.uid, isCancelled: false, covers });
  }

  /** Outlook leaves out of an override what it shares with its series. */
  private addOverride(override: Override, occurrence: string, series?: CalendarEvent): void {
    if (override.isCancelled) return this.cancel(override.uid, (other) => other === occurrence);
    const own = Object.entries(override.fields).filter(([, value]) => value !== undefined);
    const timing = timingFields(override.start, durationOf(override) ?? (series && durationOf(series)));
    this.addRow(
      { ...override, fields: { ...series?.fields, ...Object.fromEntries(own) } },
      timing,
      occurrence,
    );
  }

  private addRow(
    { line, uid, fields }: CalendarEvent,
    timing: Record<string, unknown>,
    occurrence?: string,
  ): void {
    this.rows.push({
      source: `${this.context.file}:${line}`,
      uid,
      occurrence,
      fields: { ...fields, ...timing },
    });
  }

  private addFailure(line: number, title: unknown, { message }: UserError): void {
    this.rows.push({ source: `${this.context.file}:${line}`, fields: { title }, problem: message });
  }

  private cancel(uid: string | undefined, covers: SeriesNote['covers']): void {
    this.cancelled++;
    if (uid) this.series.push({ file: this.context.file, uid, isCancelled: true, covers });
  }

  private noteIgnored(component: Component): void {
    for (const name of component.propertyNames) if (!ACCOUNTED_FOR.test(name)) this.ignore(name);
    for (const { name } of component.children) this.ignore(name);
    if (component.has('X-ALT-DESC') && !component.has('DESCRIPTION')) this.ignore('X-ALT-DESC');
    attempt(() => {
      if (isMailLink(component)) this.ignore('URL that leads to a mail');
      if (/^(PRIVATE|CONFIDENTIAL)$/i.test(component.word('CLASS') ?? '')) {
        this.context.warn('has events that are marked private; every event of this service is public');
      }
      if (component.first('RECURRENCE-ID')?.parameters.range) {
        this.context.warn(
          'has a change to "this and future" dates, which was applied to the first of them only',
        );
      }
    });
  }

  private ignore(name: string): void {
    if (this.ignored.has(name) || this.ignored.size >= MAX_IGNORED_NAMES) return;
    this.ignored.add(name);
    this.context.warn(`ignored every ${name.slice(0, 80)}`);
  }
}

const always = (): boolean => true;
