import type { DynamicModule, INestApplicationContext, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule } from './app.module';
import { refuseDatabaseWithPeople, refuseExposure } from './auth/open-mode';
import { PeopleService } from './auth/people.service';
import { RedactingLogger } from './common/logger';
import { loadConfiguration } from './config/configuration';
import { SettingsModule } from './config/settings.module';
import type { Surroundings } from './config/surroundings';
import { createAdapter } from './http/adapter';
import { OpenApiService } from './openapi/openapi.service';

// Nest stays silent about a failed start, because the caller reports it in one message.
const QUIET_START = { logger: false, abortOnError: false } as const;

/** The one way to make the application, for the server and for tests alike. It does not listen yet. */
export async function createApp(
  surroundings: Surroundings,
  root: Type | DynamicModule = AppModule,
): Promise<NestFastifyApplication> {
  const configuration = await loadConfiguration(surroundings);
  const { settings } = configuration;
  if (settings.isOpenByDefault) refuseExposure(settings);

  const served = settings.SITE === 'on' ? await withSite(root) : root;
  const adapter = createAdapter(settings, ['events', 'tags']);
  const app = await SettingsModule.using(configuration, () =>
    NestFactory.create<NestFastifyApplication>(served, adapter, QUIET_START),
  );
  try {
    app.useLogger(await RedactingLogger.create(settings.LOG_LEVEL, settings.secrets));
    if (settings.isOpenByDefault) await refuseDatabaseWithPeople(app.get(PeopleService));
    app.get(OpenApiService).describe(app);
    return app;
  } catch (error) {
    await app.close();
    throw error;
  }
}

/** The site's code is loaded only when it is on. */
async function withSite(root: Type | DynamicModule): Promise<DynamicModule> {
  const { SiteModule } = await import('./site/site.module');
  return { module: SiteModule, imports: [root] };
}

/** The same modules without HTTP, for commands. */
export async function createContext(
  surroundings: Surroundings,
  root: Type | DynamicModule = AppModule,
): Promise<INestApplicationContext> {
  return SettingsModule.using(await loadConfiguration(surroundings), () =>
    NestFactory.createApplicationContext(root, QUIET_START),
  );
}
