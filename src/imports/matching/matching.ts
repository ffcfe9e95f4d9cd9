import type { CheckedSeries } from '../checking/check-files';
import type { CheckedRow } from '../checking/checked-row';
import { IDENTITY_RULES, type IdentityRule } from './identity-rules';
import type { Importer } from './importer';
import type { KnownEvent } from './known-event';
import { createPacer } from './pacer';
import { isRenumbered } from './renumbering';
import { RowIdentity } from './row-identity';
import { type Circumstances, combine, type Trait, type Values } from './traits';

const STEPS_PER_PAUSE = 1000;
/**
 * All groups with no event share this array. That saves memory, because the first push reserves room for sixteen items.
 */
const NO_EVENTS: KnownEvent[] = [];

/** The rows, by their indexes, and the events that share one value of a trait. */
interface Group {
  indexes: number[];
  events: KnownEvent[];
}

const listOf = (values: Values): string[] => (typeof values === 'string' ? [values] : (values ?? []));

function overlap(some: Values, others: Values): boolean {
  return listOf(some).some((value) => listOf(others).includes(value));
}

/** Applies the rules of identity to the rows of one call. It knows no database. */
export class Matching implements Circumstances {
  readonly rows: RowIdentity[] = [];
  /** The matched event of each row, by the row's index. */
  readonly matches = new Map<number, KnownEvent>();
  /** The index of the last row that matched each event, by the event's id. */
  readonly lastRows = new Map<number, number>();
  readonly series: Map<string, CheckedSeries>;
  /** The ids of the events that no further row may match. */
  private readonly claimed = new Set<number>();
  /** For an event that rows share, the value of `toldApartBy` that those rows have. */
  private readonly marks = new Map<number, number>();
  private readonly calendars = new Set<string | null | undefined>();
  private listedUids?: Set<string | undefined>;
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

  isListed({ origin }: KnownEvent): boolean {
    this.listedUids ??= new Set(this.rows.map(({ uid }) => uid));
    return this.listedUids.has(origin?.uidDigest);
  }

  /**
   * Finds events for the unmatched rows. If several events fit, the importer's own event is preferred, and then the
   * oldest.
   */
  async match(candidates: KnownEvent[], indexes = [...this.rows.keys()]): Promise<void> {
    const rank = ({ ownerId }: KnownEvent): number => Number(ownerId !== this.importer.personId);
    // The best event comes last, where it can be popped.
    const events = candidates
      .filter((event) => this.importer.mayChange(event))
      .sort((a, b) => rank(b) - rank(a) || b.id - a.id);
    const groupsByTrait = new Map<Trait, Group[]>();
    let renumbered: boolean | undefined;
    for (const rule of Object.values(IDENTITY_RULES)) {
      if (events.length === 0 || indexes.every((index) => this.matches.has(index))) return;
      if (rule.ifRenumbered !== undefined) {
        renumbered ??= await isRenumbered(
          indexes.flatMap((index) => this.openRow(index) ?? []),
          events.filter(({ id }) => !this.lastRows.has(id)),
          this,
        );
        if (rule.ifRenumbered !== renumbered) continue;
      }
      const [trait] = rule.same;
      const groups = groupsByTrait.get(trait) ?? (await this.groupBy(trait, events, indexes));
      groupsByTrait.set(trait, groups);
      for (const [step, group] of groups.entries()) {
        if (group.indexes.length === 1 && group.events.length === 1) this.applyToPair(rule, group);
        else if (group.indexes.some((index) => !this.matches.has(index))) await this.apply(rule, group);
        if (step % STEPS_PER_PAUSE === 0) await this.pace();
      }
    }
  }

  private openRow(index: number): RowIdentity | undefined {
    return this.matches.has(index) ? undefined : this.rows[index];
  }

  /**
   * Only unmatched rows start a group. Matched rows join an existing group, because they show that its value is not
   * unique.
   */
  private async groupBy(trait: Trait, events: KnownEvent[], indexes: number[]): Promise<Group[]> {
    const groups = new Map<string, Group>();
    for (const isOpen of [true, false]) {
      for (const index of isOpen || groups.size > 0 ? indexes : []) {
        const row = this.matches.has(index) === isOpen ? undefined : this.rows[index];
        for (const value of listOf(row && trait.ofRow(row, this))) {
          const group = groups.get(value);
          if (group) group.indexes.push(index);
          else if (isOpen) groups.set(value, { indexes: [index], events: NO_EVENTS });
        }
        if (index % STEPS_PER_PAUSE === 0) await this.pace();
      }
    }
    for (const [step, event] of groups.size > 0 ? events.entries() : []) {
      for (const value of listOf(trait.ofEvent(event, this))) {
        const group = groups.get(value);
        if (group?.events === NO_EVENTS) group.events = [event];
        else group?.events.push(event);
      }
      if (step % STEPS_PER_PAUSE === 0) await this.pace();
    }
    return [...groups.values()].filter((group) => group.events !== NO_EVENTS);
  }

  /** Most groups are one row and one event, which are much quicker to compare than to index. */
  private applyToPair(rule: IdentityRule, { indexes: [index = -1], events: [event] }: Group): void {
    const row = this.openRow(index);
    if (!row || !event || rule.forRows?.(row) === false || rule.forEvents?.(event, this) === false) return;
    const isCommon = (trait: Trait, position: number): boolean =>
      position === 0 || overlap(trait.ofRow(row, this), trait.ofEvent(event, this));
    if (rule.same.every(isCommon)) this.take(rule, [event], index, rule.toldApartBy?.(row));
  }

  private async apply(rule: IdentityRule, { indexes, events }: Group): Promise<void> {
    const otherTraits = rule.same.slice(1);
    const keysOf = (row: RowIdentity): string[] =>
      combine(otherTraits.map((trait) => trait.ofRow(row, this)));
    const byKey = new Map<string, KnownEvent[]>();
    for (const event of events) {
      for (const key of combine(otherTraits.map((trait) => trait.ofEvent(event, this))))
        if (!byKey.get(key)?.push(event)) byKey.set(key, [event]);
      await this.pace();
    }
    if (rule.mustBeUnique) await this.dropRepeatedKeys(byKey, indexes, keysOf);
    if (rule.forEvents)
      for (const [key, all] of byKey)
        byKey.set(
          key,
          all.filter((event) => rule.forEvents?.(event, this)),
        );

    for (const index of indexes) {
      const row = this.openRow(index);
      if (row && (rule.forRows?.(row) ?? true))
        keysOf(row).some((key) => this.take(rule, byKey.get(key), index, rule.toldApartBy?.(row)));
      await this.pace();
    }
  }

  private async dropRepeatedKeys(
    byKey: Map<string, KnownEvent[]>,
    indexes: number[],
    keysOf: (row: RowIdentity) => string[],
  ): Promise<void> {
    const seen = new Set<string>();
    for (const index of indexes.length > 1 ? indexes : []) {
      const row = this.rows[index];
      for (const key of row ? keysOf(row) : []) {
        if (seen.has(key)) byKey.delete(key);
        seen.add(key);
      }
      await this.pace();
    }
    for (const [key, events] of byKey) if (!areCopies(events)) byKey.delete(key);
  }

  /** Matches the row with the best event that is still available, and returns whether there was one. */
  private take({ isShared }: IdentityRule, events = NO_EVENTS, index: number, mark?: number): boolean {
    const fits = ({ id }: KnownEvent): boolean => mark === undefined || (this.marks.get(id) ?? mark) === mark;
    let event = isShared ? events.findLast(fits) : events.pop();
    while (event && !isShared && this.claimed.has(event.id)) event = events.pop();
    if (!event) return false;
    if (!isShared) this.claimed.add(event.id);
    if (mark !== undefined) this.marks.set(event.id, mark);
    this.matches.set(index, event);
    this.lastRows.set(event.id, Math.max(index, this.lastRows.get(event.id) ?? 0));
    return true;
  }
}

/**
 * Whether the events are copies of one entry that several people have imported. Such copies count as one unique match.
 */
function areCopies(events: KnownEvent[]): boolean {
  if (events.length === 1) return true;
  const entries = new Set(events.map(({ origin }) => `${origin?.uidDigest} ${origin?.occurrence}`));
  // An origin without a calendar has no recorded importer either.
  const importers = events.flatMap(({ origin }) => (origin?.calendar ? [origin.importerId] : []));
  return entries.size === 1 && new Set(importers).size === importers.length;
}
