import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { ConfigModule, ConfigService } from '@nestjs/config';
import { attempt } from '../common/user-error';
import { type Configuration, loadConfiguration } from './configuration';
import { publish } from './process-environment';
import { readFileLayers } from './read-sources';
import { Settings } from './settings';
import { processSurroundings } from './surroundings';

const SETTINGS_KEY = 'settings';

let preloaded: Configuration | undefined;
let lastStart: Promise<unknown> = Promise.resolve();

/** Gives `ConfigService` and `Settings` to every module. */
@Module({})
export class SettingsModule {
  static forRoot(): DynamicModule {
    // `process.env` is filled right away, as ConfigModule does, because Nest calls `registerAs()` factories
    // in no fixed order. Errors are ignored here, and reported when the settings are loaded.
    attempt(() => publish(readFileLayers(processSurroundings())));
    return {
      module: SettingsModule,
      global: true,
      // .env is one of seven sources, which the loader puts in order.
      imports: [ConfigModule.forRoot({ isGlobal: true, ignoreEnvFile: true, load: [loadValues] })],
      providers: [
        {
          provide: Settings,
          inject: [ConfigService],
          useFactory: (config: ConfigService): Settings => config.getOrThrow<Settings>(SETTINGS_KEY),
        },
      ],
      exports: [Settings],
    };
  }

  /** Makes a module's own class of `@Setting()` properties injectable in that module. */
  static forFeature(declaration: Type<object>): DynamicModule {
    const useFactory = (settings: Settings): object => Object.assign(new declaration(), settings);
    return {
      module: FeatureSettingsModule,
      providers: [{ provide: declaration, inject: [Settings], useFactory }],
      exports: [declaration],
    };
  }

  /**
   * Makes the application that `start` creates use a configuration that is already loaded. The HTTP server
   * needs its settings before Nest starts. Starts run one at a time, because they share `process.env`.
   */
  static using<App>(configuration: Configuration, start: () => Promise<App>): Promise<App> {
    const starting = lastStart.then(() => {
      preloaded = configuration;
      publish(configuration.layers);
      return start().finally(() => (preloaded = undefined));
    });
    lastStart = starting.catch(() => undefined);
    return starting;
  }
}

@Module({})
class FeatureSettingsModule {}

async function loadValues(): Promise<Record<string, unknown>> {
  const { layers, values, settings } = preloaded ?? (await loadConfiguration(processSurroundings()));
  if (!preloaded) publish(layers);
  const entries = [...values].map(([name, { value: text }]): [string, unknown] => {
    const parsed: unknown = settings[name as keyof Settings];
    // `ConfigService` gives a URL or a list as its original text. `Settings` has the parsed value.
    return [name, parsed === undefined || typeof parsed === 'object' ? text : parsed];
  });
  return { ...Object.fromEntries(entries), [SETTINGS_KEY]: settings };
}
