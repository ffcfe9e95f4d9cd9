import { Global, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SettingsModule } from '../config/settings.module';
import { AuthGuard } from './auth.guard';
import { AuthSettings } from './auth.settings';
import { Callers } from './callers';
import { PeopleService } from './people.service';
import { Person } from './person.entity';
import { PersonalDataController } from './personal-data.controller';
import { TokenVerifier } from './tokens/token-verifier';

@Global()
@Module({
  imports: [TypeOrmModule.forFeature([Person]), SettingsModule.forFeature(AuthSettings)],
  controllers: [PersonalDataController],
  providers: [
    PeopleService,
    TokenVerifier,
    Callers,
    AuthGuard,
    { provide: APP_GUARD, useExisting: AuthGuard },
  ],
  exports: [PeopleService, TokenVerifier, Callers, AuthGuard],
})
export class AuthModule {}
