import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { ATTENDANCE_SOURCE } from '../events/editing/attendance';
import { CodingEvent } from '../events/event.entity';
import { EventsModule } from '../events/events.module';
import { MeController } from './me/me.controller';
import { MyEventsService } from './me/my-events.service';
import { PersonalFeedController } from './me/personal-feed.controller';
import { PersonalFeed } from './me/personal-feed.entity';
import { PersonalFeedService } from './me/personal-feed.service';
import { MembersController } from './members.controller';
import { MembersService } from './members.service';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';
import { Seating } from './seating';

/** This module is global so that events, which cannot import it, can inject its `ATTENDANCE_SOURCE`. */
@Global()
@Module({
  imports: [TypeOrmModule.forFeature([CodingEvent, Membership, PersonalFeed]), ChangesModule, EventsModule],
  controllers: [MembersController, MeController, PersonalFeedController],
  providers: [
    { provide: ATTENDANCE_SOURCE, useExisting: MembershipsRepository },
    MembershipsRepository,
    MembersService,
    Seating,
    MyEventsService,
    PersonalFeedService,
  ],
  exports: [ATTENDANCE_SOURCE, MembersService],
})
export class MembersModule {}
