import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { ATTENDANCE_SOURCE } from '../events/editing/attendance';
import { CodingEvent } from '../events/event.entity';
import { EventsModule } from '../events/events.module';
import { DoorService } from './door/door.service';
import { Joins } from './joining/joins';
import { MeController } from './me/me.controller';
import { MeService } from './me/me.service';
import { MyEventsService } from './me/my-events.service';
import { PersonalFeedController } from './me/personal-feed.controller';
import { PersonalFeed } from './me/personal-feed.entity';
import { PersonalFeedService } from './me/personal-feed.service';
import { MembersController } from './members.controller';
import { MembersService } from './members.service';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';
import { Seating } from './seating';
import { SeriesOwner } from './signup/series-owner.entity';
import { Signup } from './signup/signup.entity';
import { SignupsController } from './signup/signups.controller';
import { SignupsRepository } from './signup/signups.repository';
import { SignupsService } from './signup/signups.service';

/** This module is global so that events, which cannot import it, can inject its `ATTENDANCE_SOURCE`. */
@Global()
@Module({
  imports: [
    TypeOrmModule.forFeature([CodingEvent, Membership, PersonalFeed, SeriesOwner, Signup]),
    ChangesModule,
    EventsModule,
  ],
  controllers: [MembersController, SignupsController, MeController, PersonalFeedController],
  providers: [
    { provide: ATTENDANCE_SOURCE, useExisting: MembershipsRepository },
    MembershipsRepository,
    MembersService,
    Seating,
    Joins,
    SignupsRepository,
    SignupsService,
    DoorService,
    MeService,
    MyEventsService,
    PersonalFeedService,
  ],
  exports: [
    ATTENDANCE_SOURCE,
    MembersService,
    SignupsService,
    DoorService,
    MeService,
    MyEventsService,
    PersonalFeedService,
  ],
})
export class MembersModule {}
