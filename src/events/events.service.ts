import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Caller } from '../auth/caller';
import { batched } from '../database/transactions/batched';
import type { Precondition } from '../http/conditions';
import { TagsService } from '../tags/tags.service';
import { CLEARED_BY_PUT, type CreateEventDto, withAllFields } from './dto/create-event.dto';
import { type EventDto, ignoringCounts, toEventDto } from './dto/event.dto';
import type { UpdateEventDto } from './dto/update-event.dto';
import { checkTimes, effectiveChanges } from './editing/event-changes';
import { EventEditor, eventNotFound, type NewEvent } from './editing/event-editor';
import { EventRights } from './editing/event-rights';
import { EventCache } from './finding/event-cache';

@Injectable()
export class EventsService {
  private readonly insert = batched(this.dataSource, (tx: EntityManager, events: NewEvent[]) =>
    this.editor.insert(tx, events),
  );

  constructor(
    private readonly dataSource: DataSource,
    private readonly cache: EventCache,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly tags: TagsService,
  ) {}

  async findOne(id: number): Promise<EventDto> {
    return (await this.cache.findOne(id)) ?? eventNotFound(id);
  }

  async create(dto: CreateEventDto, caller: Caller): Promise<EventDto> {
    const fields = withAllFields(dto);
    fields.timeZone = this.editor.zoneFor(fields);
    checkTimes(fields);
    return toEventDto(await this.insert({ fields, ownerId: caller.person?.id ?? null }));
  }

  update(id: number, dto: UpdateEventDto, caller: Caller, precondition?: Precondition): Promise<EventDto> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, id);
      const changes = effectiveChanges(event, dto);
      // Whoever changes the status or the capacity must have seen how many people it affects.
      const affectsSeats = 'status' in changes || 'capacity' in changes;
      await this.rights.assertMayChange(
        caller,
        event,
        affectsSeats ? precondition : ignoringCounts(precondition),
      );
      await this.tags.assertMayUse(changes.tags, caller);
      return toEventDto(await this.editor.apply(tx, event, changes, { actorId: caller.person?.id }));
    });
  }

  replace(id: number, dto: CreateEventDto, caller: Caller, precondition?: Precondition): Promise<EventDto> {
    const changes: UpdateEventDto = { ...dto };
    for (const field of CLEARED_BY_PUT) changes[field] ??= null;
    return this.update(id, changes, caller, precondition);
  }

  remove(id: number, caller: Caller, precondition?: Precondition): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, id);
      this.rights.assertMayDelete(caller, event, precondition);
      await this.editor.remove(tx, [event], { actorId: caller.person?.id });
    });
  }
}
