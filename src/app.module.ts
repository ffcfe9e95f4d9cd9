import { Module } from '@nestjs/common';
import { AuthModule } from './auth/auth.module';
import { HooksModule } from './common/hooks';
import { SettingsModule } from './config/settings.module';
import { DatabaseModule } from './database/database.module';
import { DeprecatedModule } from './deprecated/deprecated.module';
import { DraftsModule } from './drafts/drafts.module';
import { EventsModule } from './events/events.module';
import { FollowersModule } from './followers/followers.module';
import { HealthModule } from './health/health.module';
import { HttpModule } from './http/http.module';
import { ImportsModule } from './imports/imports.module';
import { JobsModule } from './jobs/jobs.module';
import { MailModule } from './mail/mail.module';
import { MembersModule } from './members/members.module';
import { MetricsModule } from './metrics/metrics.module';
import { OpenApiModule } from './openapi/openapi.module';
import { PeopleModule } from './people/people.module';
import { RequestHooks } from './request-hooks';
import { SeriesModule } from './series/series.module';
import { SignInModule } from './sign-in/sign-in.module';
import { SourcesModule } from './sources/sources.module';
import { TagsModule } from './tags/tags.module';
import { WebhooksModule } from './webhooks/webhooks.module';
import { WordingModule } from './wording/wording.module';

@Module({
  imports: [
    SettingsModule.forRoot(),
    WordingModule,
    HooksModule,
    DatabaseModule,
    JobsModule,
    HttpModule,
    AuthModule,
    DeprecatedModule,
    EventsModule,
    TagsModule,
    MembersModule,
    SeriesModule,
    DraftsModule,
    PeopleModule,
    ImportsModule,
    SourcesModule,
    WebhooksModule,
    MailModule,
    FollowersModule,
    SignInModule,
    HealthModule,
    MetricsModule,
    OpenApiModule,
  ],
  providers: [RequestHooks],
})
export class AppModule {}
