import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangeRecorder } from './change-recorder';
import { LoggedChange, LogState, PendingChange } from './change.entity';

@Module({
  imports: [TypeOrmModule.forFeature([LoggedChange, PendingChange, LogState])],
  providers: [ChangeRecorder],
  exports: [ChangeRecorder],
})
export class ChangesModule {}
