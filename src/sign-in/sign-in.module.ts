import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SettingsModule } from '../config/settings.module';
import { MailModule } from '../mail/mail.module';
import { MailTokens } from './mail-tokens';
import { PendingSignIns } from './pending-sign-ins';
import { SignInCode } from './sign-in-code.entity';
import { SignInCrypto } from './sign-in-crypto';
import { SignInMail } from './sign-in-mail';
import { SignInController } from './sign-in.controller';
import { SignInService } from './sign-in.service';
import { SignInSettings } from './sign-in.settings';
import { Usernames } from './usernames';

@Module({
  imports: [TypeOrmModule.forFeature([SignInCode]), SettingsModule.forFeature(SignInSettings), MailModule],
  controllers: [SignInController],
  providers: [SignInService, PendingSignIns, SignInCrypto, SignInMail, MailTokens, Usernames],
  exports: [SignInService],
})
export class SignInModule {}
