import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventsModule, MailModule } from '../core';
import { Announcement } from './announcement.entity';
import { AnnouncementsController } from './announcements.controller';
import { AnnouncementsService } from './announcements.service';
import { Follower } from './follower.entity';
import { FollowersService } from './followers.service';

@Module({
  imports: [TypeOrmModule.forFeature([Follower, Announcement]), EventsModule, MailModule],
  controllers: [AnnouncementsController],
  providers: [FollowersService, AnnouncementsService],
  exports: [FollowersService, AnnouncementsService],
})
export class FollowersModule {}
