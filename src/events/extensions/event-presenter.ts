import { Injectable, type OnModuleInit } from '@nestjs/common';
import { present } from '../../common/collections';
import { Hooks } from '../../common/hooks';
import { UserError } from '../../common/user-error';
import { shapeOf } from '../../http/validation/dto-fields';
import { CreateEventDto } from '../dto/create-event.dto';
import { type EventDto, toEventDto } from '../dto/event.dto';
import { EventPages } from '../event-page';
import type { StoredEvent } from '../event.entity';
import { EXTENDS_EVENT } from './extends-event.decorator';

/** Turns stored events into DTOs, with the fields that modules add through `@ExtendsEvent()`. */
@Injectable()
export class EventPresenter implements OnModuleInit {
  constructor(
    private readonly hooks: Hooks,
    private readonly pages: EventPages,
  ) {}

  get hasExtensions(): boolean {
    return this.hooks.of(EXTENDS_EVENT).length > 0;
  }

  onModuleInit(): void {
    const { byLowerCase, ignored } = shapeOf(CreateEventDto);
    for (const { options, label } of this.hooks.of(EXTENDS_EVENT)) {
      const name = options.name.toLowerCase();
      if (byLowerCase.has(name) || ignored.has(name))
        throw new UserError(`events have a field ${options.name} already; give ${label} another name`);
    }
  }

  async presentOne(event: StoredEvent): Promise<EventDto> {
    return present((await this.present([event]))[0]);
  }

  /** Calls no hook, so the result lacks the modules' fields unless they are passed in. */
  toDto(event: StoredEvent, addedFields?: object): EventDto {
    return toEventDto(event, addedFields, this.pages.urlOf(event.id));
  }

  async present(events: StoredEvent[]): Promise<EventDto[]> {
    if (!this.hasExtensions || events.length === 0) return events.map((event) => this.toDto(event));
    const fields: [name: string, values: Map<number, unknown>][] = [];
    for (const { options, call } of this.hooks.of(EXTENDS_EVENT))
      fields.push([options.name, await call(events.map(({ id }) => id))]);
    return events.map((event) => {
      const added = Object.fromEntries(fields.map(([name, values]) => [name, values.get(event.id) ?? null]));
      // The DTO gets a copy, because it is frozen and cached, and the module may still use its own objects.
      return this.toDto(event, JSON.parse(JSON.stringify(added)) as object);
    });
  }
}
