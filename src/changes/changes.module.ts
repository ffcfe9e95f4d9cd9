import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangeLog } from './change-log';
import { ChangeRecorder } from './change-recorder';
import { ChangeStreams } from './change-streams';
import { LoggedChange, LogState, PendingChange } from './change.entity';
import { ChangesController } from './changes.controller';
import { ChangesService } from './changes.service';
import { FollowerState } from './following/follower-state.entity';
import { FollowersService } from './following/followers.service';
import { Leases } from './following/leases';
import { LogUpkeep } from './log-upkeep';
import { LogWatcher } from './log-watcher';

@Module({
  imports: [
    TypeOrmModule.forFeature([LoggedChange, PendingChange, LogState, FollowerState]),
    DiscoveryModule,
  ],
  controllers: [ChangesController],
  providers: [
    ChangeRecorder,
    ChangeLog,
    ChangesService,
    ChangeStreams,
    LogWatcher,
    LogUpkeep,
    FollowersService,
    Leases,
  ],
  exports: [ChangeRecorder, ChangeLog, FollowersService, Leases],
})
export class ChangesModule {}
