import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { EventsModule } from '../events/events.module';
import { MeController } from './me.controller';
import { MembersController } from './members.controller';
import { MembersService } from './members.service';
import { Membership } from './membership.entity';
import { MembershipsRepository } from './memberships.repository';

@Module({
  imports: [TypeOrmModule.forFeature([Membership]), EventsModule],
  controllers: [MembersController, MeController],
  providers: [MembershipsRepository, MembersService],
})
export class MembersModule {}
