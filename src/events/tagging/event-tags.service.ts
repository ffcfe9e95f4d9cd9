import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Caller } from '../../auth/caller';
import type { Precondition } from '../../http/conditions';
import type { TagDto } from '../../tags/dto/tag.dto';
import { MAX_TAGS } from '../../tags/tag-name';
import { TagsService } from '../../tags/tags.service';
import { ignoringCounts } from '../dto/event.dto';
import { EventEditor } from '../editing/event-editor';
import { EventRights } from '../editing/event-rights';
import { EventsService } from '../events.service';

@Injectable()
export class EventTagsService {
  constructor(
    private readonly events: EventsService,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly tags: TagsService,
    private readonly dataSource: DataSource,
  ) {}

  async list(eventId: number): Promise<TagDto[]> {
    return this.tags.findByNames((await this.events.findOne(eventId)).tags);
  }

  add(eventId: number, tagId: number, caller: Caller, precondition: Precondition): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const { name } = await this.tags.hold(tx, tagId);
      const event = await this.editor.lock(tx, eventId);
      await this.rights.assertMayChange(caller, event, ignoringCounts(precondition));
      if (event.tags.includes(name)) return;
      if (event.tags.length >= MAX_TAGS)
        throw new ConflictException(`the event has ${MAX_TAGS} tags already; remove one first`);
      await this.editor.apply(tx, event, { tags: [...event.tags, name] }, { actorId: caller.person?.id });
    });
  }

  remove(eventId: number, tagId: number, caller: Caller, precondition: Precondition): Promise<void> {
    return this.dataSource.transaction(async (tx) => {
      const { name } = await this.tags.hold(tx, tagId);
      const event = await this.editor.lock(tx, eventId);
      if (!event.tags.includes(name))
        throw new NotFoundException(`event ${eventId} does not have tag ${tagId}`);
      await this.rights.assertMayChange(caller, event, precondition);
      await this.editor.apply(
        tx,
        event,
        { tags: event.tags.filter((other) => other !== name) },
        { actorId: caller.person?.id },
      );
    });
  }
}
