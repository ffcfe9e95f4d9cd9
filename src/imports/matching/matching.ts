import type { CheckedSeries } from '../checking/check-files';
import type { CheckedRow } from '../checking/checked-row';
import { type Circumstances, type Grouping, IDENTITY_RULES, type IdentityRule } from './identity-rules';
import { calendarOf, type Importer, mayMatchByOrigin } from './importer';
import type { KnownEvent } from './known-event';
import { createPacer } from './pacer';
import { RowIdentity } from './row-identity';

const STEPS_PER_PAUSE = 1000;
/** Shared, since an array that is pushed to reserves room for sixteen. */
const NONE: KnownEvent[] = [];

/** A stored event that a warning is about, and the file that speaks of it. */
export interface Mention {
  file: string;
  event: KnownEvent;
  /** That of the series which no longer has it. */
  revision?: number;
}

/** Rows, by their indexes, and the events that they might be. */
interface Group {
  indexes: number[];
  events: KnownEvent[];
}

/** Which stored event each row of a call is. It applies the rules, and knows no database. */
export class Matching implements Circumstances {
  readonly rows: RowIdentity[] = [];
  /** By the row's index. */
  readonly matches = new Map<number, KnownEvent>();
  /** For each event that a row is, the index of the last such row. */
  readonly lastRows = new Map<number, number>();
  readonly series: Map<string, CheckedSeries>;
  private readonly claimed = new Set<number>();
  /** By the ids of shared events, what tells their rows apart from others. */
  private readonly marks = new Map<number, number>();
  private readonly calendars = new Set<string | null | undefined>();
  private readonly pace = createPacer();

  constructor(
    readonly importer: Importer,
    series: CheckedSeries[],
    private readonly unreadUids: Set<string | undefined>,
  ) {
    this.series = new Map(series.map((note) => [note.uid, note]));
  }

  add(row: CheckedRow): void {
    const identity = new RowIdentity(row, this.importer, this.rows.at(-1));
    this.rows.push(identity);
    this.calendars.add(identity.calendar);
  }

  isSpokenFor({ id, origin }: KnownEvent): boolean {
    return this.lastRows.has(id) || this.unreadUids.has(origin?.uidDigest);
  }

  isOwnCalendar({ origin }: KnownEvent): boolean {
    return this.calendars.has(origin?.calendar);
  }

  /** Finds events for those of the rows that have none yet. Of several, the importer's own comes first, then the oldest. */
  async match(events: KnownEvent[], indexes = [...this.rows.keys()]): Promise<void> {
    const rank = ({ ownerId }: KnownEvent): number => Number(ownerId !== this.importer.personId);
    // The best last, where it can be taken off.
    const ranked = events.toSorted((a, b) => rank(b) - rank(a) || b.id - a.id);
    let groups: { within?: Grouping; all: Group[] } = { all: [] };
    for (const rule of ranked.length > 0 ? Object.values(IDENTITY_RULES) : []) {
      const { within } = rule;
      if (within !== groups.within) groups = { within, all: await this.group(within, ranked, indexes) };
      for (const group of groups.all) await this.apply(rule, group);
    }
  }

  /** The dates that a series of the call no longer has. */
  async leftOfSeries(events: KnownEvent[]): Promise<Mention[]> {
    const inSeries = new Set(
      events.filter(({ origin }) => origin?.occurrence).map(({ origin }) => origin?.uidDigest),
    );
    const singles = new Map(
      this.rows
        .filter(({ uid, occurrence }) => !occurrence && inSeries.has(uid))
        .map((row) => [row.uid, row]),
    );
    const left: Mention[] = [];
    for (const event of events) {
      await this.pace();
      if (!event.origin || this.isSpokenFor(event) || !mayMatchByOrigin(this.importer, event)) continue;
      const { uidDigest, occurrence, calendar } = event.origin;
      const [note, single] = [this.series.get(uidDigest), occurrence ? singles.get(uidDigest) : undefined];
      const file = note?.file ?? single?.file;
      const isOfCalendar =
        calendar === null || calendar === (note ? calendarOf(note, this.importer) : single?.calendar);
      if (file && isOfCalendar && !this.isBeyondCut(event))
        left.push({ file, event, revision: note?.revision });
    }
    return left;
  }

  /** Whether it is a date of a series of which the file has only a part. */
  isBeyondCut({ origin }: KnownEvent): boolean {
    const note = origin?.occurrence ? this.series.get(origin.uidDigest) : undefined;
    return !!origin && !!note && (origin.occurrence < note.from || origin.occurrence > note.to);
  }

  /** The events that have the UID of a row that found none, and are someone else's. */
  passedOver(events: KnownEvent[]): Mention[] {
    const foreign = events.filter((event) => event.origin && !mayMatchByOrigin(this.importer, event));
    if (foreign.length === 0) return [];
    const open = new Map(
      this.rows.filter((_row, index) => !this.matches.has(index)).map((row) => [row.uid, row]),
    );
    return foreign.flatMap((event) => {
      const row = open.get(event.origin?.uidDigest);
      return row ? [{ file: row.file, event }] : [];
    });
  }

  private async group(within: Grouping, events: KnownEvent[], indexes: number[]): Promise<Group[]> {
    const groups = new Map<string, Group>();
    for (const index of indexes) {
      const row = this.matches.has(index) ? undefined : this.rows[index];
      const name = row && within.ofRow(row);
      if (name && !groups.get(name)?.indexes.push(index))
        groups.set(name, { indexes: [index], events: NONE });
      if (index % STEPS_PER_PAUSE === 0) await this.pace();
    }
    for (const [place, event] of groups.size > 0 ? events.entries() : []) {
      const group = groups.get(within.ofEvent(event, this.importer) ?? '');
      if (group?.events === NONE) group.events = [event];
      else group?.events.push(event);
      if (place % STEPS_PER_PAUSE === 0) await this.pace();
    }
    return [...groups.values()].filter((group) => group.events !== NONE);
  }

  private async apply(rule: IdentityRule, { indexes, events }: Group): Promise<void> {
    let candidates: Map<string, KnownEvent[]> | undefined;
    let repeated: Set<string> | undefined;
    for (const index of indexes) {
      const row = this.matches.has(index) ? undefined : this.rows[index];
      for (const key of row ? rule.ofRow(row, this) : []) {
        candidates ??= await this.byKey(rule, events);
        const group = candidates.get(key);
        if (!group) continue;
        if (rule.needsUniqueKey && (repeated ??= await this.repeatedKeys(rule, indexes, candidates)).has(key))
          continue;
        if (this.take(rule, group, index, row && rule.toldApartBy?.(row))) break;
      }
      await this.pace();
    }
  }

  private take({ isShared }: IdentityRule, group: KnownEvent[], index: number, mark?: number): boolean {
    const fits = ({ id }: KnownEvent): boolean => mark === undefined || (this.marks.get(id) ?? mark) === mark;
    let event = isShared ? group.findLast(fits) : group.pop();
    while (event && !isShared && this.claimed.has(event.id)) event = group.pop();
    if (!event) return false;
    if (!isShared) this.claimed.add(event.id);
    if (mark !== undefined) this.marks.set(event.id, mark);
    this.matches.set(index, event);
    this.lastRows.set(event.id, Math.max(index, this.lastRows.get(event.id) ?? 0));
    return true;
  }

  private async byKey(rule: IdentityRule, events: KnownEvent[]): Promise<Map<string, KnownEvent[]>> {
    const groups = new Map<string, KnownEvent[]>();
    for (const event of events) {
      for (const key of rule.ofEvent(event, this))
        if (!groups.get(key)?.push(event)) groups.set(key, [event]);
      await this.pace();
    }
    return groups;
  }

  private async repeatedKeys(
    rule: IdentityRule,
    indexes: number[],
    candidates: Map<string, KnownEvent[]>,
  ): Promise<Set<string>> {
    const [seen, repeated] = [new Set<string>(), new Set<string>()];
    for (const index of indexes) {
      const row = this.rows[index];
      for (const key of row?.isTwin ? rule.ofRow(row, this) : []) (seen.has(key) ? repeated : seen).add(key);
      await this.pace();
    }
    // Several people's copies of one event are no reason to doubt.
    for (const [key, [first, second]] of candidates)
      if (first?.origin?.calendar && second && first.origin.importerId === second.origin?.importerId)
        repeated.add(key);
    return repeated;
  }
}
