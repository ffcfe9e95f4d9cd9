import { Global, Module } from '@nestjs/common';
import { ChangesModule } from '../changes/changes.module';
import { EventsModule } from '../events/events.module';
import { MAIL_CATCHER } from '../mail/sending/mailer';
import { MembersModule } from '../members/members.module';
import { SeriesModule } from '../series/series.module';
import { Mailbox } from './mailbox';
import { SampleGroup } from './sample-group';
import { SandboxTokens } from './sandbox-tokens';
import { SandboxController } from './sandbox.controller';
import { Snapshot } from './snapshot';

/** Only `startSandbox()` adds this module. It is global so that the mailer finds the `MAIL_CATCHER`. */
@Global()
@Module({
  imports: [ChangesModule, EventsModule, MembersModule, SeriesModule],
  controllers: [SandboxController],
  providers: [Mailbox, SampleGroup, SandboxTokens, Snapshot, { provide: MAIL_CATCHER, useExisting: Mailbox }],
  exports: [MAIL_CATCHER],
})
export class SandboxModule {}
