import { Global, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuthGuard } from './auth.guard';
import { PeopleService } from './people.service';
import { Person } from './person.entity';
import { TokenVerifier } from './token-verifier';

@Global()
@Module({
  imports: [TypeOrmModule.forFeature([Person])],
  providers: [PeopleService, TokenVerifier, { provide: APP_GUARD, useClass: AuthGuard }],
  exports: [PeopleService],
})
export class AuthModule {}
