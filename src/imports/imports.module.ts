import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventsModule } from '../events/events.module';
import { InputChecker } from './checking/input-checker';
import { EventMatcher } from './matching/event-matcher';
import { ImportOrigin } from './matching/import-origin.entity';
import { ImportStore } from './storing/import-store';
import { ImportsController } from './imports.controller';
import { ImportsService } from './imports.service';
import { OriginsRepository } from './matching/origins.repository';
import { RowChecker } from './checking/row-checker';

@Module({
  imports: [TypeOrmModule.forFeature([ImportOrigin]), EventsModule],
  controllers: [ImportsController],
  providers: [ImportsService, InputChecker, RowChecker, EventMatcher, ImportStore, OriginsRepository],
})
export class ImportsModule {}
