import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventsModule } from '../events/events.module';
import { TagsModule } from '../tags/tags.module';
import { SeriesDate } from './dates/series-date.entity';
import { SeriesDates } from './dates/series-dates';
import { SeriesController } from './series.controller';
import { Series } from './series.entity';
import { SeriesService } from './series.service';

@Module({
  imports: [TypeOrmModule.forFeature([Series, SeriesDate]), EventsModule, TagsModule],
  controllers: [SeriesController],
  providers: [SeriesService, SeriesDates],
  exports: [SeriesService],
})
export class SeriesModule {}
