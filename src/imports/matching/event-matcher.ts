import { Injectable } from '@nestjs/common';
import { type EntityManager } from 'typeorm';
import { groupBy, present } from '../../common/collections';
import { parseEventDate } from '../../events/time/event-date';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { likenessOf } from '../../events/finding/lookup-columns';
import { type CheckedRow, uidKey } from './checked-row';
import { OriginsRepository } from './origins.repository';
import { namesSameMoment } from './row-changes';

/** On whose behalf an import runs. */
export interface Importer {
  ownerId: number | null;
  mayMatch(event: StoredEvent): boolean;
}

export interface KnownEvent {
  uid: string;
  occurrence: string;
  event: StoredEvent;
}

const OWN_UID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** Finds the stored events that rows name. */
@Injectable()
export class EventMatcher {
  constructor(
    private readonly events: EventsRepository,
    private readonly origins: OriginsRepository,
  ) {}

  /** For each row its event, if it has one. Of several, the importer's own comes first, then the oldest. */
  async match(
    rows: CheckedRow[],
    importer: Importer,
    tx?: EntityManager,
  ): Promise<(StoredEvent | undefined)[]> {
    const wanted = new Set(rows.flatMap(({ uid, occurrence }) => (uid ? uidKey(uid, occurrence) : [])));
    const uids = rows.flatMap(({ uid }) => uid ?? []);
    const known = await this.byUid(uids, (uid, occurrence) => wanted.has(uidKey(uid, occurrence)), tx);
    const named = groupBy(known, ({ uid, occurrence }) => uidKey(uid, occurrence));
    const alike = groupBy(
      await this.events.findByLikeness(rows.flatMap(likenessesOf), tx),
      ({ title }) => title,
    );
    return rows.map((row) => {
      const { uid, occurrence, fields } = row;
      const found = uid
        ? named.get(uidKey(uid, occurrence))?.map(({ event }) => event)
        : alike.get(fields.title)?.filter((event) => isSameEvent(row, event));
      const allowed = found?.filter((event) => importer.mayMatch(event));
      return allowed?.find(({ ownerId }) => ownerId === importer.ownerId) ?? allowed?.[0];
    });
  }

  /** The events that have one of the UIDs as their own, or came with it. */
  async byUid(
    uids: string[],
    isWanted: (uid: string, occurrence: string) => boolean,
    tx?: EntityManager,
  ): Promise<KnownEvent[]> {
    const ownUids = new Map(
      uids.filter((uid) => OWN_UID.test(uid) && isWanted(uid, '')).map((uid) => [uid.toLowerCase(), uid]),
    );
    const own = await this.events.findByUids([...ownUids.keys()], tx);
    const origins = new Map<number, Omit<KnownEvent, 'event'>>();
    for (const [uid = '', group] of await this.origins.findByUids(uids, tx)) {
      for (const { eventId, occurrence } of group)
        if (isWanted(uid, occurrence)) origins.set(eventId, { uid, occurrence });
    }
    const imported = await this.events.findByIds([...origins.keys()], tx);
    return [
      ...own.map((event) => ({ uid: present(ownUids.get(event.uid)), occurrence: '', event })),
      ...imported.map((event) => ({ ...present(origins.get(event.id)), event })),
    ];
  }
}

/** The same instant may have been written with another offset, and so on the day before or after. */
function likenessesOf({ uid, fields: { title, location, date } }: CheckedRow): number[] {
  if (uid) return [];
  const { day, isDay } = present(parseEventDate(date));
  return (isDay ? [day] : [day - 1, day, day + 1]).map((near) => likenessOf(title, location, near));
}

function isSameEvent({ fields: { date, timeZone, location } }: CheckedRow, event: StoredEvent): boolean {
  if ((location?.trim() ?? '') !== (event.location?.trim() ?? '')) return false;
  // One day is the same day in any zone, but 18:00 in two zones is two dates.
  const isSameDay = date === event.date && !date.includes('T');
  return isSameDay || namesSameMoment(event.date, event.timeZone, date, timeZone ?? event.timeZone);
}
