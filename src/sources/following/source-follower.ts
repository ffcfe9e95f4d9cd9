import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, MoreThan, Repository } from 'typeorm';
import { insertEntities } from '../../database/rows';
import { parseEventDate } from '../../events/time/event-date';
import type { ImportReportDto } from '../../imports/dto/import-report.dto';
import type { Plan } from '../../imports/matching/event-matcher';
import { isComing, startOf, timeOf } from '../../imports/matching/event-start';
import { calendarOfSource, type Importer, isSource } from '../../imports/matching/importer';
import type { KnownEvent } from '../../imports/matching/known-event';
import { isBeyondCut } from '../../imports/matching/unmatched-events';
import { ImportStore } from '../../imports/storing/import-store';
import type { StoredRow, UpdatePolicy } from '../../imports/storing/update-policy';
import type { CheckedInput } from '../../imports/worker/checked-input';
import type { Source } from '../source.entity';
import { type Snapshot, snapshotOf } from './snapshot';
import { SourceEntry } from './source-entry.entity';
import { decideForSource, SOURCE_FILE } from './source-policy';

const ENTRIES_PER_READ = 1000;

/** Updates the events of a source to match its calendar. */
@Injectable()
export class SourceFollower {
  constructor(
    @InjectRepository(SourceEntry) private readonly entries: Repository<SourceEntry>,
    private readonly store: ImportStore,
  ) {}

  async follow(
    source: Source,
    input: CheckedInput,
    signal: AbortSignal,
  ): Promise<{ report: ImportReportDto; entries: number }> {
    const calendar = calendarOfSource(source.id);
    const importer: Importer = {
      personId: null,
      isAdmin: true,
      source: calendar,
      mayChange: ({ origin }) => origin?.calendar === calendar || !isSource(origin?.calendar),
    };
    const { snapshots, remembered } = await this.remember(source.id);
    const entries = input.summary.rowCount + (await input.all('failures')).length;
    const listed = remembered.filter(({ id }) => snapshots.get(id)?.status === 'scheduled');
    const report = await this.store.store(input, importer, {
      signal,
      remembered,
      policy: policyFor(source.id, snapshots),
      findGone: (plan) =>
        goneAmong(listed, plan, entries, source.entries).map((event) => ({ file: SOURCE_FILE, event })),
    });
    return { report, entries };
  }

  /**
   * Entries are matched against the source's last snapshots, so that an event which was edited in this service is still
   * found.
   */
  private async remember(
    sourceId: number,
  ): Promise<{ snapshots: Map<number, Snapshot>; remembered: KnownEvent[] }> {
    const snapshots = new Map<number, Snapshot>();
    const remembered: KnownEvent[] = [];
    for (let after: number | undefined = 0; after !== undefined;) {
      const entries: SourceEntry[] = await this.entries.find({
        where: { sourceId, eventId: MoreThan(after) },
        order: { eventId: 'ASC' },
        take: ENTRIES_PER_READ,
      });
      for (const { eventId, snapshot: json } of entries) {
        const snapshot = JSON.parse(json) as Snapshot;
        snapshots.set(eventId, snapshot);
        remembered.push(asKnownEvent(eventId, snapshot, calendarOfSource(sourceId)));
      }
      after = entries[ENTRIES_PER_READ - 1]?.eventId;
    }
    return { snapshots, remembered };
  }
}

function asKnownEvent(
  id: number,
  { uid, occurrence, title, location, url, date, endDate, timeZone }: Snapshot,
  calendar: string,
): KnownEvent {
  const origin = { uidDigest: uid, occurrence, calendar, importerId: null, importerRole: 'admin' } as const;
  const start = parseEventDate(date) ? startOf(date, timeZone) : { clock: 0 };
  return { id, uid: '', ownerId: null, title, location, url, date, endDate, start, origin };
}

function policyFor(sourceId: number, snapshots: Map<number, Snapshot>): UpdatePolicy {
  const jsonOf = ({ row, eventId }: StoredRow): string =>
    JSON.stringify(snapshotOf(row, snapshots.get(eventId)));
  const forget = async (tx: EntityManager, eventIds: number[]): Promise<void> => {
    if (eventIds.length > 0) await tx.delete(SourceEntry, eventIds);
  };
  return {
    decide: (encounter) => decideForSource(encounter, snapshots.get(encounter.event.id)),
    memory: {
      recall: (eventId) => snapshots.get(eventId),
      isCurrent: (stored) =>
        stored.row.isPrivate ?? jsonOf(stored) === JSON.stringify(snapshots.get(stored.eventId)),
      forget,
      async record(tx, rows) {
        await forget(
          tx,
          rows.map(({ eventId }) => eventId).filter((id) => snapshots.has(id)),
        );
        await insertEntities(
          tx,
          SourceEntry,
          rows.map((stored) => ({ eventId: stored.eventId, sourceId, snapshot: jsonOf(stored) })),
        );
      },
    },
  };
}

/** Returns the coming events that have left the calendar, unless the calendar may merely be incomplete. */
function goneAmong(
  listed: KnownEvent[],
  { matching }: Plan,
  entries: number,
  entriesBefore: number | null,
): KnownEvent[] {
  // A server in trouble may send an empty calendar.
  if (entries === 0 && entriesBefore !== 0) return [];
  // Meetup lists only the next ten events, so a new event pushes the last one out of the calendar.
  const mayBeCut = entries > 0 && entries >= (entriesBefore ?? 0);
  const lastStart = matching.rows.reduce(
    (last, { start }) => (start ? Math.max(last, timeOf(start)) : last),
    -Infinity,
  );
  const isPastTheEnd = ({ start, origin }: KnownEvent): boolean =>
    mayBeCut && timeOf(start) > lastStart && !matching.series.has(origin?.uidDigest ?? '');
  return listed.filter(
    (event) =>
      isComing(event.start) &&
      !matching.isSpokenFor(event) &&
      !isBeyondCut(matching, event) &&
      !isPastTheEnd(event),
  );
}
