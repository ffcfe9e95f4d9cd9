// The entry point of the package. Importing it starts nothing.

export * from './core';
export type { Additions } from './extended-app.module';
export { run } from './run';

// These two modules use only what `core.ts` exports. Delete their lines together with their folders.
export { DraftsModule } from './drafts/drafts.module';
export { DraftsService } from './drafts/drafts.service';
export type { DraftDto } from './drafts/dto/draft.dto';
export { SaveDraftDto } from './drafts/dto/save-draft.dto';
export { AnnouncementsService } from './followers/announcements.service';
export { AnnounceDto, AnnouncementDto } from './followers/dto/announcement.dto';
export { FollowersModule } from './followers/followers.module';
export { FollowersService } from './followers/followers.service';
export { type Sandbox, type SandboxOptions, startSandbox } from './sandbox/sandbox';

// These are deprecated, and are here for modules that move out of a checkout.
export { ApiRoute, NoContent, Reply } from './deprecated/route-decorators';
export { Rule, Tidy } from './deprecated/rules';
export { Writer } from './deprecated/writer';
