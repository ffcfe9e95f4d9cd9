import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SettingsModule } from '../config/settings.module';
import { ImportsModule } from '../imports/imports.module';
import { OutboundModule } from '../outbound/outbound.module';
import { SourceEntry } from './following/source-entry.entity';
import { SourceFollower } from './following/source-follower';
import { SourceRefresher } from './refreshing/source-refresher';
import { SourceScheduler } from './refreshing/source-scheduler';
import { Source } from './source.entity';
import { SourcesController } from './sources.controller';
import { SourcesService } from './sources.service';
import { SourcesSettings } from './sources.settings';

@Module({
  imports: [
    TypeOrmModule.forFeature([Source, SourceEntry]),
    SettingsModule.forFeature(SourcesSettings),
    ImportsModule,
    OutboundModule,
  ],
  controllers: [SourcesController],
  exports: [SourcesService],
  providers: [SourcesService, SourceScheduler, SourceRefresher, SourceFollower],
})
export class SourcesModule {}
