import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Person } from '../auth/person.entity';
import { ModerationService } from './moderation.service';
import { PeopleDirectory } from './people-directory';
import { PeopleController } from './people.controller';

@Module({
  imports: [TypeOrmModule.forFeature([Person])],
  controllers: [PeopleController],
  providers: [ModerationService, PeopleDirectory],
  exports: [ModerationService],
})
export class PeopleModule {}
