import { randomUUID } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { type EntityManager, In } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import type { NewChange } from '../../changes/change';
import { ChangeRecorder } from '../../changes/change-recorder';
import { chunks, present } from '../../common/collections';
import { updateEntities } from '../../database/rows';
import { ChangesTag, type TagChange } from '../../tags/tag-hooks';
import { TagsService } from '../../tags/tags.service';
import type { EventFields } from '../dto/create-event.dto';
import { CodingEvent, type StoredEvent } from '../event.entity';
import { EventsRepository, newVersion } from '../events.repository';
import { EventsSettings } from '../events.settings';
import { LOOKUP_SOURCES, lookupColumns } from '../finding/lookup-columns';
import { EventTag } from '../tagging/event-tag.entity';
import { floats, parseEventDate } from '../time/event-date';
import { Attendance } from './attendance';
import { batchOf, type Cause, type ChangeDetails, detailsOfEdit, summaryOf } from './change-details';
import type { EventChanges } from './event-changes';
import { fillSeats, type Seats } from './seats';

export interface NewEvent {
  fields: EventFields;
  ownerId: number | null;
  seriesId?: number;
  /** Only for events that come from another database with their ids. */
  id?: number;
}

type Edit = EventChanges & Partial<Pick<CodingEvent, 'ownerId' | 'seriesId'>>;

export interface EventEdit {
  event: StoredEvent;
  changes: Edit;
}

const EVENTS_PER_DELETE = 500;

export function eventNotFound(id: number): never {
  throw new NotFoundException(`no event has id ${id}`);
}

/** The time always increases, so that editing and then undoing the edit cannot bring an old ETag back. */
function nextUpdateTime({ updatedAt }: StoredEvent, now = Date.now()): string {
  return new Date(Math.max(now, Date.parse(updatedAt) + 1)).toISOString();
}

/** Leaves out the columns that the edit cannot change, because the search text is costly to work out and to write. */
function columnsToUpdate(event: StoredEvent, fields: Omit<Edit, 'tags'>, now: number): Partial<CodingEvent> {
  const edited = { ...event, ...fields };
  return {
    ...fields,
    ...(LOOKUP_SOURCES.some((field) => field in fields) && lookupColumns(edited)),
    ...(event.waitlisted > 0 && fillSeats(event, edited.capacity)),
    edits: event.edits + 1,
    updatedAt: nextUpdateTime(event, now),
    version: newVersion(),
  };
}

/** Every change to an event goes through here, inside the caller's transaction, and is recorded in the log. */
@Injectable()
export class EventEditor {
  constructor(
    private readonly events: EventsRepository,
    private readonly tags: TagsService,
    private readonly people: PeopleService,
    private readonly log: ChangeRecorder,
    private readonly attendance: Attendance,
    private readonly settings: EventsSettings,
  ) {
    log.guard(['events', 'event_tags'], 'change events through EventsService');
  }

  /** Locks the event's row and reads it. Call this before any decision that depends on the event. */
  async lock(tx: EntityManager, id: number): Promise<StoredEvent> {
    return (await this.events.lock(tx, [id]))[0] ?? eventNotFound(id);
  }

  /** The time zone of a new event: its own, or `DEFAULT_TIME_ZONE` if its time would otherwise float. */
  zoneFor({ date, timeZone }: Pick<EventFields, 'date' | 'timeZone'>): string | null {
    const { DEFAULT_TIME_ZONE } = this.settings;
    return DEFAULT_TIME_ZONE && floats(present(parseEventDate(date)), timeZone)
      ? DEFAULT_TIME_ZONE
      : timeZone;
  }

  /** Without a cause, the log names each event's owner as the actor. */
  async insert(tx: EntityManager, newEvents: NewEvent[], cause?: Cause): Promise<StoredEvent[]> {
    if (newEvents.length === 0) return [];
    await this.people.hold(
      tx,
      newEvents.flatMap(({ ownerId }) => ownerId ?? []),
    );
    const tagsNamed = await this.tags.holdOrCreate(
      tx,
      newEvents.flatMap(({ fields }) => fields.tags ?? []),
    );
    const now = new Date().toISOString();
    const fresh = {
      going: 0,
      waitlisted: 0,
      createdAt: now,
      updatedAt: now,
      version: newVersion(),
      edits: 0,
    };
    const rows = newEvents.map(({ fields, ownerId, seriesId = null, id }) => {
      const row = Object.assign({ id, uid: randomUUID(), ownerId, seriesId }, fields, fresh);
      row.timeZone = this.zoneFor(fields);
      return Object.assign(row, lookupColumns(row));
    });
    const inserted = await this.log.write(tx, async () => {
      const ids = await this.events.insert(tx, rows);
      const links: EventTag[] = [];
      const events = rows.map((row, index) => {
        const [eventId, tags] = [present(ids[index]), tagsNamed(row.tags ?? [])];
        for (const { id: tagId } of tags) links.push({ eventId, tagId });
        return Object.assign(row, { id: eventId, tags: tags.map(({ name }) => name) });
      });
      await this.events.addTags(tx, links);
      return events;
    });
    await this.log.record(
      tx,
      inserted.map(({ id, ownerId }) => ({
        type: 'event.created',
        eventId: id,
        actorId: cause ? cause.actorId : ownerId,
        details: cause?.batchKind && batchOf(cause),
      })),
    );
    return inserted;
  }

  /** Writes changes from `effectiveChanges()` to a locked event. If there are no changes, nothing is written. */
  async apply(tx: EntityManager, event: StoredEvent, changes: Edit, cause: Cause = {}): Promise<StoredEvent> {
    return (await this.applyAll(tx, [{ event, changes }], cause))[0] ?? event;
  }

  /** Like `apply` for many events, in few statements. Returns the events that have changed. */
  async applyAll(tx: EntityManager, allEdits: EventEdit[], cause: Cause = {}): Promise<StoredEvent[]> {
    const edits = allEdits.filter(({ changes }) => Object.keys(changes).length > 0);
    const newTags = await this.replaceTags(tx, edits);
    const now = Date.now();
    const updates = edits.map(({ event, changes: { tags: sentTags, ...fields } }) => {
      const columns = columnsToUpdate(event, fields, now);
      const tags = sentTags === undefined ? event.tags : present(newTags.get(event.id));
      return { id: event.id, before: event, columns, after: { ...event, ...columns, tags } };
    });
    const [single] = updates;
    if (single && updates.length === 1) await this.update(tx, single.id, single.columns);
    else await this.log.write(tx, () => updateEntities(tx, CodingEvent, updates));
    const changes: NewChange<ChangeDetails>[] = [];
    for (const { before, after } of updates) {
      const type =
        before.status === 'scheduled' && after.status === 'cancelled' ? 'event.cancelled' : 'event.updated';
      changes.push({
        type,
        eventId: after.id,
        actorId: cause.actorId,
        details: detailsOfEdit(before, after, cause),
      });
      changes.push(...(await this.promotions(tx, after.id, before.going, after.going, cause)));
    }
    await this.log.record(tx, changes);
    return updates.map(({ after }) => after);
  }

  /** Logs that something which is shown with a locked event has changed, and gives the event a new ETag. */
  async touch(tx: EntityManager, event: StoredEvent, { actorId }: Cause = {}): Promise<void> {
    await this.update(tx, event.id, { updatedAt: nextUpdateTime(event) });
    await this.log.record(tx, [{ type: 'event.updated', eventId: event.id, actorId }]);
  }

  /** Stores a locked event's new counts, logs `change`, and gives any free seats to the people who wait. */
  async setSeats(
    tx: EntityManager,
    event: StoredEvent,
    seats: Seats,
    change: NewChange<ChangeDetails>,
  ): Promise<StoredEvent> {
    const filled = fillSeats(seats, event.capacity);
    await this.update(tx, event.id, filled);
    const promotions = await this.promotions(tx, event.id, seats.going, filled.going, {
      actorId: change.actorId,
    });
    await this.log.record(tx, [change, ...promotions]);
    return { ...event, ...filled };
  }

  /** Deletes locked events. Their memberships are deleted too, so the log records who the members were. */
  async remove(tx: EntityManager, events: StoredEvent[], cause: Cause = {}): Promise<void> {
    for (const chunk of chunks(events, EVENTS_PER_DELETE)) {
      const ids = chunk.map(({ id }) => id);
      const attendees = await this.attendance.source?.attendeesOf(tx, ids);
      await this.log.write(tx, () => tx.delete(CodingEvent, ids));
      const changes = chunk.map((event): NewChange<ChangeDetails> => ({
        type: 'event.deleted',
        eventId: event.id,
        actorId: cause.actorId,
        details: {
          ...batchOf(cause),
          event: summaryOf(event),
          attendees: attendees?.get(event.id),
          ownerId: event.ownerId,
        },
      }));
      await this.log.record(tx, changes);
    }
  }

  private async update(tx: EntityManager, id: number, columns: Partial<CodingEvent>): Promise<void> {
    await this.log.write(tx, () => tx.update(CodingEvent, id, { version: newVersion(), ...columns }));
  }

  private async promotions(
    tx: EntityManager,
    eventId: number,
    from: number,
    to: number,
    { actorId, batch }: Cause,
  ): Promise<NewChange<ChangeDetails>[]> {
    const people = to > from ? await this.attendance.source?.promote(tx, eventId, from, to - from) : [];
    const details = { was: 'line', is: 'seat', batch } as const;
    return (people ?? []).map((personId) => ({
      type: 'member.promoted',
      eventId,
      actorId,
      personId,
      details,
    }));
  }

  /** Returns the new names of the tags, by the id of each event whose tags are edited. */
  private async replaceTags(tx: EntityManager, edits: EventEdit[]): Promise<Map<number, string[]>> {
    const retagged = edits.filter(({ changes }) => changes.tags !== undefined);
    if (retagged.length === 0) return new Map();
    const tagsNamed = await this.tags.holdOrCreate(
      tx,
      retagged.flatMap(({ changes }) => changes.tags ?? []),
    );
    const wanted = retagged.map(({ event, changes }) => ({
      eventId: event.id,
      tags: tagsNamed(changes.tags ?? []),
    }));
    await this.log.write(tx, async () => {
      await tx.delete(EventTag, { eventId: In(wanted.map(({ eventId }) => eventId)) });
      await this.events.addTags(
        tx,
        wanted.flatMap(({ eventId, tags }) => tags.map(({ id }) => ({ eventId, tagId: id }))),
      );
    });
    return new Map(wanted.map(({ eventId, tags }) => [eventId, tags.map(({ name }) => name)]));
  }

  /** Finds the events before the tag changes, and logs them afterwards, so that hooks see the result. */
  @ChangesTag()
  protected async changeTag(tagId: number, { tx, actorId, write }: TagChange): Promise<void> {
    const ids = await this.log.write(tx, () => this.events.touchTagged(tx, tagId, new Date().toISOString()));
    await write();
    await this.log.record(
      tx,
      ids.map((eventId) => ({ type: 'event.updated', eventId, actorId })),
    );
  }
}
