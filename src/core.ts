// What a module may use. Each name is a promise to other people's code, which test/package/released-names.spec.ts keeps.

import 'reflect-metadata';

// Hooks and timed work
export { Hook, HookOrder, Hooks } from './common/hooks';
export { type Change, type ChangeType } from './changes/change';
export { DuringChange } from './changes/during-change.decorator';
export { OnChange } from './changes/following/on-change.decorator';
export { ExtendsEvent } from './events/extensions/extends-event.decorator';
export {
  OnClearOut,
  OnErase,
  OnExport,
  OnRevoke,
  OnWithdraw,
  type PersonHookContext,
} from './auth/person-hooks';
export { AfterReset, BeforeReset } from './common/reset-hooks';
export { Every } from './jobs/every.decorator';
export { Leases } from './jobs/leases';
export { BackgroundJob } from './database/background-job';
export { Gauges, GaugesModule } from './common/gauges';

// People and rights
export { AllowSuspended, Creates, NeedsPerson, OwnAuthentication, Public } from './auth/access.decorator';
export { assertAdmin, assertMayCreate, type Caller, CurrentCaller, type SignedInCaller } from './auth/caller';
export { Callers } from './auth/callers';
export { signsInByMail } from './auth/identity';
export { usernameProblem } from './auth/person-details';
export { PeopleService } from './auth/people.service';
export { Person, usernameOf } from './auth/person.entity';
export { ChangeStandingDto, PeopleQueryDto, PersonDto } from './people/dto/person.dto';
export { ModerationService } from './people/moderation.service';
export { FiltersPeople } from './people/people-filter.decorator';
export { PeopleModule } from './people/people.module';

// Signing in by mail
export { addressProblem } from './sign-in/dto/sign-in.dto';
export { SignInPage } from './sign-in/sign-in-page';
export { SignInModule } from './sign-in/sign-in.module';
export { SignInService } from './sign-in/sign-in.service';

// Events and tags
export { CreateEventDto, EVENT_FIELDS, READ_ONLY_FIELDS } from './events/dto/create-event.dto';
export { etagOf, EventDto } from './events/dto/event.dto';
export { EventsQueryDto } from './events/dto/events-query.dto';
export { UpdateEventDto } from './events/dto/update-event.dto';
export { EventPages } from './events/event-page';
export { CodingEvent } from './events/event.entity';
export { EventsModule } from './events/events.module';
export { EventsService } from './events/events.service';
export { EventListsService } from './events/finding/event-lists.service';
export { describeTime } from './events/formats/describe-time';
export { type EventDate, instantOf, parseEventDate } from './events/time/event-date';
export { offsetAt } from './events/time/time-zone';
export { isOver, joinWindowOf } from './events/time/event-times';
export { TagsModule } from './tags/tags.module';
export { TagsService } from './tags/tags.service';

// Series
export { CreateSeriesDto } from './series/dto/create-series.dto';
export { SeriesDto } from './series/dto/series.dto';
export { UpdateSeriesDto } from './series/dto/update-series.dto';
export { SeriesModule } from './series/series.module';
export { SeriesService } from './series/series.service';

// Members
export { ExtendsMe, UpdatesMe } from './auth/me-field.decorator';
export { DoorService } from './members/door/door.service';
export { MeDto } from './members/dto/me.dto';
export { MemberDto, MyEventDto } from './members/dto/member.dto';
export { ParticipationDto } from './members/dto/participation.dto';
export { QuestionDto, SaveSignupDto, SignupDto } from './members/dto/signup.dto';
export { MAX_QUESTIONS } from './members/dto/signup.validators';
export { joiningOf } from './members/joining/joining';
export { MeService } from './members/me/me.service';
export { MyEventsService } from './members/me/my-events.service';
export { PersonalFeedService } from './members/me/personal-feed.service';
export { type Answers, checkAnswers } from './members/signup/answers';
export { DuringNoteChange } from './members/signup/note-change.decorator';
export { SignupsService } from './members/signup/signups.service';
export { MembersModule } from './members/members.module';
export { MembersService } from './members/members.service';
export { Membership } from './members/membership.entity';

// Mail
export { MailingList, type Subscribers } from './mail/bulk/mailing-list';
export { SendMessageDto } from './mail/dto/send-message.dto';
export { MailModule } from './mail/mail.module';
export { type BulkMail, MailService } from './mail/mail.service';
export { MessagesService } from './mail/messages/messages.service';

// Sources
export { CreateSourceDto } from './sources/dto/create-source.dto';
export { SourceDto } from './sources/dto/source.dto';
export { SourcesModule } from './sources/sources.module';
export { SourcesService } from './sources/sources.service';

// Wording
export { defineWording } from './wording/catalogue';
export { Wording, type Words } from './wording/wording';

// HTTP
export type { Listing } from './common/listing';
export { ApiIfMatch } from './events/events.openapi';
export { ApiIfNoneMatch, ApiList, FILE_ETAG, LOCATION_HEADER } from './http/api-docs';
export { answerConditionally, ifMatch, type Precondition, Preconditions } from './http/conditions';
export { etagOfJson, staleEtagOf, withEtag } from './http/json-etag';
export { Id } from './http/id.param';
export { JsonApi, Media } from './http/media';
export { decodeCursor, encodeCursor } from './http/paging/cursor';
export { originOf } from './http/request-origin';
export { digest } from './common/digest';
export { PageQueryDto } from './http/paging/page-query.dto';
export { type ListBody, Responder } from './http/responder';
export { IgnoreFields } from './http/validation/dto-fields';
export { InvalidFieldsException } from './http/validation/invalid-fields.exception';
export { IsText } from './http/validation/is-text.decorator';
export { FieldValidationPipe } from './http/validation/validation.pipe';

// Settings
export { integer, matching, oneOf, text } from './config/setting-parsers';
export { UserError } from './common/user-error';
export { readTextFile } from './config/sources/text-file';
export { Setting } from './config/setting.decorator';
export { Settings } from './config/settings';
export { SettingsModule } from './config/settings.module';

// The database
export { rowLock } from './database/dialect';
export { JsonColumn } from './database/json-column.decorator';
export { listById } from './database/list-by-id';
export { Migration, type Schema } from './database/migrations/schema';
export { retryLostRace } from './database/transactions/retry';
