import { Module } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ChangesModule } from '../changes/changes.module';
import { GaugesModule } from '../common/gauges';
import { SettingsModule } from '../config/settings.module';
import { EventsModule } from '../events/events.module';
import { MembersModule } from '../members/members.module';
import { BulkLetters } from './bulk/bulk-letters';
import { MailingLists } from './bulk/mailing-list';
import { FloodControl } from './limits/flood-control';
import { SentMail } from './limits/sent-mail.entity';
import { SentMails } from './limits/sent-mails';
import { LeaveController } from './links/leave.controller';
import { LinkPages } from './links/link-pages';
import { MailLinks } from './links/mail-links';
import { UnsubscribeController } from './links/unsubscribe.controller';
import { MailService } from './mail.service';
import { MailSettings } from './mail.settings';
import { EventMessage } from './messages/event-message.entity';
import { MessagesController } from './messages/messages.controller';
import { MessagesService } from './messages/messages.service';
import { Audience } from './notices/audience';
import { ChangeNotices } from './notices/change-notices';
import { NoteNotices } from './notices/note-notices';
import { OpenBatches } from './notices/open-batches';
import { Reminders } from './notices/reminders';
import { MailPreference } from './preferences/mail-preference.entity';
import { PreferencesService } from './preferences/preferences.service';
import { Deliveries } from './sending/deliveries';
import { DroppedMail } from './sending/dropped-mail';
import { Mailer } from './sending/mailer';
import { Outbox } from './sending/outbox';
import { OutboxSender } from './sending/outbox-sender';
import { OutboxUpkeep } from './sending/outbox-upkeep';
import { OutgoingMail } from './sending/outgoing-mail.entity';
import { Packer } from './sending/packer';
import { SmtpTransport } from './sending/smtp-transport';
import { MailWriter } from './writing/mail-writer';
import { NoticeLetters } from './writing/notice-letters';

/** Any module can import this one, whether mail is on or off. */
@Module({
  imports: [
    TypeOrmModule.forFeature([OutgoingMail, SentMail, MailPreference, EventMessage]),
    SettingsModule.forFeature(MailSettings),
    ChangesModule,
    DiscoveryModule,
    EventsModule,
    GaugesModule,
    MembersModule,
  ],
  controllers: [MessagesController, UnsubscribeController, LeaveController],
  providers: [
    // These queue mail.
    MailService,
    MessagesService,
    ChangeNotices,
    NoteNotices,
    Reminders,
    Audience,
    Outbox,
    OutboxUpkeep,
    // These decide what goes out, and when.
    OutboxSender,
    OpenBatches,
    Packer,
    FloodControl,
    SentMails,
    PreferencesService,
    MailingLists,
    // These write the mail.
    MailWriter,
    NoticeLetters,
    BulkLetters,
    MailLinks,
    LinkPages,
    // These hand the mail to the server.
    Deliveries,
    DroppedMail,
    Mailer,
    SmtpTransport,
  ],
  exports: [MailService, MessagesService, Mailer, DroppedMail],
})
export class MailModule {}
