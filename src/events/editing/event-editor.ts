import { randomUUID } from 'node:crypto';
import { Injectable, NotFoundException } from '@nestjs/common';
import { type EntityManager } from 'typeorm';
import { PeopleService } from '../../auth/people.service';
import { present } from '../../common/collections';
import { TagsService } from '../../tags/tags.service';
import type { EventFields } from '../dto/create-event.dto';
import type { EventChanges } from './event-changes';
import { CodingEvent, type StoredEvent } from '../event.entity';
import { EventsRepository } from '../events.repository';
import { lookupColumns } from '../finding/lookup-columns';
import { EventTag } from '../tagging/event-tag.entity';
import { fillSeats, type Seats } from './seats';

export interface NewEvent {
  fields: EventFields;
  ownerId: number | null;
  /** Only for events that come from another database with their ids. */
  id?: number;
}

export function eventNotFound(id: number): never {
  throw new NotFoundException(`no event has id ${id}`);
}

/** Every change to an event's row goes through here, inside the caller's transaction. */
@Injectable()
export class EventEditor {
  constructor(
    private readonly events: EventsRepository,
    private readonly tags: TagsService,
    private readonly people: PeopleService,
  ) {
    tags.beforeChange((tx, tagId) => events.touchTagged(tx, tagId, new Date().toISOString()));
  }

  /** Call this before deciding anything about an event. */
  async lock(tx: EntityManager, id: number): Promise<StoredEvent> {
    return (await this.events.lock(tx, [id]))[0] ?? eventNotFound(id);
  }

  async insert(tx: EntityManager, newEvents: NewEvent[]): Promise<StoredEvent[]> {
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
    const fresh = { going: 0, waitlisted: 0, createdAt: now, updatedAt: now, version: 1, edits: 0 };
    const rows = newEvents.map(({ fields, ownerId, id }) =>
      Object.assign({ id, uid: randomUUID(), ownerId }, fields, fresh, lookupColumns(fields)),
    );
    const ids = await this.events.insert(tx, rows);
    const created = rows.map((row, index) => ({
      row,
      eventId: present(ids[index]),
      tags: tagsNamed(row.tags ?? []),
    }));
    await this.events.addTags(
      tx,
      created.flatMap(({ eventId, tags }) => tags.map(({ id }) => ({ eventId, tagId: id }))),
    );
    return created.map(({ row, eventId, tags }) =>
      Object.assign(row, { id: eventId, tags: tags.map(({ name }) => name) }),
    );
  }

  /** Takes a locked event, and changes that came from `effectiveChanges`. With none, nothing is written. */
  async apply(tx: EntityManager, event: StoredEvent, changes: EventChanges): Promise<StoredEvent> {
    if (Object.keys(changes).length === 0) return event;
    const { tags: sentTags, ...fields } = changes;
    const edited = { ...event, ...fields };
    const columns = {
      ...fields,
      ...lookupColumns(edited),
      ...fillSeats(event, edited.capacity),
      edits: event.edits + 1,
      // Always later than before, so that an edit and its undoing cannot bring an old ETag back.
      updatedAt: new Date(Math.max(Date.now(), Date.parse(event.updatedAt) + 1)).toISOString(),
    };
    const tags = sentTags === undefined ? event.tags : await this.replaceTags(tx, event.id, sentTags ?? []);
    await tx.update(CodingEvent, event.id, columns);
    return { ...event, ...columns, tags };
  }

  /** Stores a locked event's counts after someone has joined or left, with any free seat given away. */
  async setSeats(tx: EntityManager, event: StoredEvent, seats: Seats): Promise<Seats> {
    const filled = fillSeats(seats, event.capacity);
    await tx.update(CodingEvent, event.id, filled);
    return filled;
  }

  private async replaceTags(tx: EntityManager, eventId: number, names: string[]): Promise<string[]> {
    const tags = (await this.tags.holdOrCreate(tx, names))(names);
    await tx.delete(EventTag, { eventId });
    await this.events.addTags(
      tx,
      tags.map(({ id }) => ({ eventId, tagId: id })),
    );
    return tags.map(({ name }) => name);
  }
}
