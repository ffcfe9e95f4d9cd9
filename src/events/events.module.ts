import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { SettingsModule } from '../config/settings.module';
import { TagsModule } from '../tags/tags.module';
import { Attendance } from './editing/attendance';
import { EventRights } from './editing/event-rights';
import { OwnedEvents } from './editing/owned-events';
import { EventPresenter } from './extensions/event-presenter';
import { PageCache } from './finding/page-cache';
import { EventFormats } from './formats/event-formats';
import { EventEditor } from './editing/event-editor';
import { EventFilesController } from './formats/event-files.controller';
import { EventCache } from './finding/event-cache';
import { EventTag } from './tagging/event-tag.entity';
import { EventTagsController } from './tagging/event-tags.controller';
import { EventTagsService } from './tagging/event-tags.service';
import { EventPages } from './event-page';
import { CodingEvent } from './event.entity';
import { EventsController } from './events.controller';
import { EventsRepository } from './events.repository';
import { EventsSettings } from './events.settings';
import { EventsService } from './events.service';
import { EventFinderRepository } from './finding/event-finder.repository';
import { EventListsService } from './finding/event-lists.service';
import { IdempotencyRecord } from './idempotency/idempotency-record.entity';
import { IdempotencyService } from './idempotency/idempotency.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([CodingEvent, EventTag, IdempotencyRecord]),
    SettingsModule.forFeature(EventsSettings),
    ChangesModule,
    TagsModule,
  ],
  controllers: [EventsController, EventTagsController, EventFilesController],
  providers: [
    EventsService,
    EventTagsService,
    EventListsService,
    IdempotencyService,
    EventEditor,
    OwnedEvents,
    EventPresenter,
    EventRights,
    Attendance,
    EventFormats,
    EventPages,
    EventCache,
    PageCache,
    EventsRepository,
    EventFinderRepository,
  ],
  exports: [
    EventPages,
    EventsService,
    EventCache,
    EventRights,
    Attendance,
    EventFormats,
    EventEditor,
    EventListsService,
    EventsRepository,
  ],
})
export class EventsModule {}
