import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventsModule } from '../events/events.module';
import { OtherFieldsChecker } from './checking/other-fields.checker';
import { ImporterRecords } from './importer-records';
import { ImportsController } from './imports.controller';
import { ImportsService } from './imports.service';
import { EventMatcher } from './matching/event-matcher';
import { ImportOrigin } from './matching/import-origin.entity';
import { OriginsRepository } from './matching/origins.repository';
import { EventCreator } from './storing/event-creator';
import { EventUpdater } from './storing/event-updater';
import { ImportStore } from './storing/import-store';
import { FileReader } from './worker/file-reader';

@Module({
  imports: [TypeOrmModule.forFeature([ImportOrigin]), EventsModule],
  controllers: [ImportsController],
  providers: [
    ImportsService,
    ImporterRecords,
    FileReader,
    OtherFieldsChecker,
    EventMatcher,
    OriginsRepository,
    ImportStore,
    EventCreator,
    EventUpdater,
  ],
  exports: [FileReader, ImportStore, OriginsRepository],
})
export class ImportsModule {}
