import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { GaugesModule } from '../common/gauges';
import { SettingsModule } from '../config/settings.module';
import { EventsModule } from '../events/events.module';
import { MailSettings } from './mail.settings';
import { EventMessage } from './messages/event-message.entity';
import { MessagesController } from './messages/messages.controller';
import { MessagesService } from './messages/messages.service';
import { Audience } from './notices/audience';
import { ChangeNotices } from './notices/change-notices';
import { Reminders } from './notices/reminders';
import { MailPreference } from './preferences/mail-preference.entity';
import { PreferencesController } from './preferences/preferences.controller';
import { PreferencesService } from './preferences/preferences.service';
import { FloodControl } from './sending/flood-control';
import { Mailer } from './sending/mailer';
import { Outbox } from './sending/outbox';
import { OutboxSender } from './sending/outbox-sender';
import { OutboxUpkeep } from './sending/outbox-upkeep';
import { OutgoingMail } from './sending/outgoing-mail.entity';
import { MailWriter } from './writing/mail-writer';

@Module({
  imports: [
    TypeOrmModule.forFeature([OutgoingMail, MailPreference, EventMessage]),
    SettingsModule.forFeature(MailSettings),
    ChangesModule,
    EventsModule,
    GaugesModule,
  ],
  controllers: [MessagesController, PreferencesController],
  providers: [
    ChangeNotices,
    Reminders,
    MessagesService,
    Audience,
    Outbox,
    OutboxSender,
    OutboxUpkeep,
    FloodControl,
    PreferencesService,
    MailWriter,
    Mailer,
  ],
  exports: [Mailer],
})
export class MailModule {}
