import { Global, Module } from '@nestjs/common';
import {
  DraftsModule,
  EventsModule,
  FollowersModule,
  MailModule,
  MembersModule,
  PeopleModule,
  SeriesModule,
  SignInModule,
  SignInPage,
  SourcesModule,
  TagsModule,
} from '../index';
import { FollowController } from './account/follow.controller';
import { MeController } from './account/me.controller';
import { SignInRequests } from './account/sign-in-requests';
import { confirmationPath, SignInController } from './account/sign-in.controller';
import { CalendarsController } from './admin/calendars.controller';
import { PeopleController } from './admin/people.controller';
import { EventPagesService } from './events/event-pages.service';
import { EventController } from './events/event.controller';
import { ListController } from './events/list.controller';
import { PeriodQueries } from './events/period-queries';
import { ErrorPages } from './http/error-pages';
import { Submissions } from './http/once.interceptor';
import { PublicPages } from './http/public-pages';
import { VisitGuard } from './http/visit.guard';
import { ActionsController } from './manage/actions.controller';
import { DoorController } from './manage/door.controller';
import { DraftsController } from './manage/drafts.controller';
import { EditController } from './manage/edit.controller';
import { EventFormsService } from './manage/event-forms.service';
import { OverviewController } from './manage/overview.controller';
import { Site } from './site';
import { SiteController } from './site.controller';

/** The pages that `SITE=on` adds. It is global so that sign-in mails can link to its page. */
@Global()
@Module({
  imports: [
    EventsModule,
    TagsModule,
    SeriesModule,
    MembersModule,
    DraftsModule,
    FollowersModule,
    MailModule,
    SignInModule,
    PeopleModule,
    SourcesModule,
  ],
  controllers: [
    SiteController,
    ListController,
    EventController,
    SignInController,
    FollowController,
    MeController,
    OverviewController,
    DraftsController,
    EditController,
    ActionsController,
    DoorController,
    PeopleController,
    CalendarsController,
  ],
  providers: [
    Site,
    VisitGuard,
    ErrorPages,
    Submissions,
    PublicPages,
    PeriodQueries,
    EventPagesService,
    EventFormsService,
    SignInRequests,
    { provide: SignInPage, useValue: { pathOf: confirmationPath } },
  ],
  exports: [SignInPage],
})
export class SiteModule {}
