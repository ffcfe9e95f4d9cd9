import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SettingsModule } from '../config/settings.module';
import { MailModule } from '../mail/mail.module';
import { CodeUpkeep } from './code-upkeep';
import { SignInCode } from './sign-in-code.entity';
import { SignInController } from './sign-in.controller';
import { SignInService } from './sign-in.service';
import { SignInSettings } from './sign-in.settings';

@Module({
  imports: [TypeOrmModule.forFeature([SignInCode]), SettingsModule.forFeature(SignInSettings), MailModule],
  controllers: [SignInController],
  providers: [SignInService, CodeUpkeep],
})
export class SignInModule {}
