import { ForbiddenException, Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Caller } from '../auth/caller';
import { ChangeRecorder } from '../changes/change-recorder';
import { batched } from '../database/transactions/batched';
import type { Precondition } from '../http/conditions';
import { TagsService } from '../tags/tags.service';
import { CLEARED_BY_PUT, type CreateEventDto, withAllFields } from './dto/create-event.dto';
import { type EventDto, ignoringCounts } from './dto/event.dto';
import type { UpdateEventDto } from './dto/update-event.dto';
import { checkTimes, effectiveChanges } from './editing/event-changes';
import { EventEditor, eventNotFound, type NewEvent } from './editing/event-editor';
import { EventRights } from './editing/event-rights';
import type { StoredEvent } from './event.entity';
import { EventsRepository } from './events.repository';
import { EventPresenter } from './extensions/event-presenter';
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
    private readonly events: EventsRepository,
    private readonly presenter: EventPresenter,
    private readonly log: ChangeRecorder,
  ) {}

  async findOne(id: number): Promise<EventDto> {
    return (await this.cache.findOne(id)) ?? eventNotFound(id);
  }

  async create(dto: CreateEventDto, caller: Caller): Promise<EventDto> {
    const fields = withAllFields(dto);
    fields.timeZone = this.editor.zoneFor(fields);
    checkTimes(fields);
    return this.answerWith(await this.insert({ fields, ownerId: caller.person?.id ?? null }));
  }

  update(id: number, dto: UpdateEventDto, caller: Caller, precondition?: Precondition): Promise<EventDto> {
    return this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, id);
      const changes = effectiveChanges(event, dto);
      // A change of status or capacity affects members, so its `If-Match` must also have the current counts.
      const affectsSeats = 'status' in changes || 'capacity' in changes;
      await this.rights.assertMayChange(
        caller,
        event,
        affectsSeats ? precondition : ignoringCounts(precondition),
      );
      await this.tags.assertMayUse(changes.tags, caller);
      return this.answerWith(await this.editor.apply(tx, event, changes, { actorId: caller.person?.id }));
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
      this.rights.assertMayDelete(caller, event);
      await this.rights.assertPrecondition(event, precondition);
      await this.editor.remove(tx, [event], { actorId: caller.person?.id });
    });
  }

  /** Throws the 404 or the 403, unless the caller is the event's owner, an organiser or an admin. */
  async assertManages(id: number, caller: Caller): Promise<void> {
    const event = (await this.events.findByIds([id]))[0] ?? eventNotFound(id);
    if (!(await this.rights.manages(caller, event)))
      throw new ForbiddenException("only the event's owner, an organiser or an admin may do this");
  }

  /**
   * Marks the event as changed, after a module has changed data that it shows with the event. This method checks no
   * rights.
   */
  touch(id: number, caller?: Caller): Promise<void> {
    return this.dataSource.transaction(async (tx) =>
      this.editor.touch(tx, await this.editor.lock(tx, id), { actorId: caller?.person?.id }),
    );
  }

  /**
   * Hooks may have added to the event or changed it again. So if there are hooks, the event is read again for the
   * response.
   */
  private async answerWith(written: StoredEvent): Promise<EventDto> {
    const hasHooks = this.log.hasHooks(
      'event.created',
      'event.updated',
      'event.cancelled',
      'member.promoted',
    );
    if (!hasHooks && !this.presenter.hasExtensions) return this.presenter.toDto(written);
    return (await this.cache.findOne(written.id)) ?? this.presenter.presentOne(written);
  }
}
