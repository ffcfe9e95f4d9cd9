import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangeLog } from './change-log';
import { ChangeRecorder } from './change-recorder';
import { ChangeStreams } from './change-streams';
import { LoggedChange, LogState, PendingChange } from './change.entity';
import { ChangesController } from './changes.controller';
import { ChangesService } from './changes.service';
import { FollowersService } from './following/followers.service';
import { LogWatcher } from './log-watcher';

@Module({
  imports: [TypeOrmModule.forFeature([LoggedChange, PendingChange, LogState])],
  controllers: [ChangesController],
  providers: [ChangeRecorder, ChangeLog, ChangesService, ChangeStreams, LogWatcher, FollowersService],
  exports: [ChangeRecorder, ChangeLog, FollowersService],
})
export class ChangesModule {}
