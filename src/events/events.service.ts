import { ForbiddenException, Injectable, PreconditionFailedException } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { type Caller, mayManage } from '../auth/caller';
import { batched } from '../database/transactions/batched';
import type { Precondition } from '../http/conditions';
import { type CreateEventDto, withAllFields } from './dto/create-event.dto';
import { etagOf, type EventDto, toEventDto } from './dto/event.dto';
import type { UpdateEventDto } from './dto/update-event.dto';
import { effectiveChanges } from './editing/event-changes';
import { EventEditor, eventNotFound, type NewEvent } from './editing/event-editor';
import { CodingEvent, type StoredEvent } from './event.entity';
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
  ) {}

  async findOne(id: number): Promise<EventDto> {
    return (await this.cache.findOne(id)) ?? eventNotFound(id);
  }

  async create(dto: CreateEventDto, caller: Caller): Promise<EventDto> {
    return toEventDto(await this.insert({ fields: withAllFields(dto), ownerId: caller.person?.id ?? null }));
  }

  update(id: number, dto: UpdateEventDto, caller: Caller, precondition?: Precondition): Promise<EventDto> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, id);
      const changes = effectiveChanges(event, dto);
      assertMayChange(caller, event, precondition);
      return toEventDto(await this.editor.apply(tx, event, changes));
    });
  }

  replace(id: number, dto: CreateEventDto, caller: Caller, precondition?: Precondition): Promise<EventDto> {
    return this.update(id, withAllFields(dto), caller, precondition);
  }

  remove(id: number, caller: Caller, precondition?: Precondition): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      assertMayChange(caller, await this.editor.lock(tx, id), precondition);
      await tx.delete(CodingEvent, id);
    });
  }
}

export function assertMayChange(caller: Caller, event: StoredEvent, precondition?: Precondition): void {
  if (!mayManage(caller, event))
    throw new ForbiddenException("only the event's owner or an admin may change it");
  if (precondition && !precondition(etagOf(toEventDto(event)))) throw staleEtag();
}

export function staleEtag(): PreconditionFailedException {
  return new PreconditionFailedException(
    "the event's ETag does not meet the condition; fetch the event, and send its ETag in If-Match",
  );
}
