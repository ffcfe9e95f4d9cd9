// Nest's chapters on configuration, lifecycle events and testing.
import { Injectable, Module } from '@nestjs/common';
import { ConfigModule, ConfigService, registerAs } from '@nestjs/config';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { AppModule } from '../../src/app.module';
import { integer, text } from '../../src/config/setting-parsers';
import { Setting } from '../../src/config/setting.decorator';
import { Settings } from '../../src/config/settings';
import { SettingsModule } from '../../src/config/settings.module';
import { EventsService } from '../../src/events/events.service';
import { startKeyVault } from '../settings/key-vault-server';
import { onCleanup } from '../support/cleanup';
import { EVENT } from '../support/client';
import { Site } from '../support/site';
import { appWith } from './with-module';

class MapSettings {
  @Setting(integer(1, 20), { default: '12' })
  readonly MAP_ZOOM: number;

  @Setting(text, { secret: true })
  readonly MAP_KEY?: string;
}

const mapConfig = registerAs('map', () => ({ style: process.env.MAP_STYLE, tiles: process.env.mapTiles }));
const withMaps = () =>
  appWith({ imports: [ConfigModule.forFeature(mapConfig), SettingsModule.forFeature(MapSettings)] });

describe('configuration', () => {
  it('gives any name from every source, but from the vault only declared ones', async () => {
    const site = await Site.create({
      FROM_ENVIRONMENT: '4',
      CONFIG_FILE: 'settings.json',
      TWICE: 'stronger',
    });
    const vault = await startKeyVault({ 'MAP-KEY': 'from-the-vault', 'FROM-VAULT': '5' });
    site.write('settings.json', '{"From": {"File": 1}, "Twice": "weaker"}');
    site.write('.microsoft/usersecrets/coding-events-api/secrets.json', '{"from-store": "2"}');
    site.write('.env', 'FROM_DOTENV=3\nPEM="first\nsecond"\nMAP_STYLE=dark\nmapTiles=local');
    const { app } = await site.start({ KEY_VAULT_URL: vault.url }, { keyVault: vault.access }, withMaps());

    const expected = {
      FROM_FILE: '1',
      'From:File': '1',
      FROM_STORE: '2',
      FROM_DOTENV: '3',
      FROM_ENVIRONMENT: '4',
      FROM_VAULT: undefined,
      TWICE: 'stronger',
      PEM: 'first\nsecond',
      PORT: 0,
      TITLE_MIN_LENGTH: 10,
      DATABASE_URL: site.databaseUrl,
      MAP_KEY: 'from-the-vault',
      'map.style': 'dark',
    };
    const config = app.get(ConfigService);
    expect(Object.fromEntries(Object.keys(expected).map((name) => [name, config.get(name)]))).toEqual(
      expected,
    );
    expect(app.get(mapConfig.KEY)).toEqual({ style: 'dark', tiles: 'local' });
    expect(app.get(MapSettings)).toMatchObject({ MAP_ZOOM: 12, MAP_KEY: 'from-the-vault' });
    expect(app.get(Settings).secrets).toContain('from-the-vault');
  });

  it('does not carry one start’s files into the next', async () => {
    const site = await Site.create();
    site.write('.env', 'MAP_STYLE=dark');
    await site.start({}, {}, withMaps());
    site.write('.env', '');
    expect((await site.start({}, {}, withMaps())).app.get(mapConfig.KEY)).toEqual({});
  });

  it('does not start with a module’s bad setting', async () => {
    await expect(new Site({ MAP_ZOOM: '21' }).start({}, {}, withMaps())).rejects.toThrow(
      'MAP_ZOOM (from environment) must be a whole number from 1 to 20',
    );
  });
});

it('calls the lifecycle hooks in order, each with a database that works', async () => {
  const calls: string[] = [];
  @Injectable()
  class Diary {
    constructor(private readonly database: DataSource) {}
    private async note(hook: string) {
      await this.database.transaction((tx) => tx.query('DELETE FROM idempotency_keys'));
      calls.push(hook);
    }
    onModuleInit = () => this.note('init');
    onApplicationBootstrap = () => this.note('bootstrap');
    onModuleDestroy = () => this.note('destroy');
    beforeApplicationShutdown = (signal) => this.note(`before ${signal}`);
    onApplicationShutdown = (signal) => this.note(`shutdown ${signal}`);
  }
  const api = await (await Site.create()).start({}, {}, appWith({ providers: [Diary] }));
  await api.stop('SIGTERM');
  expect(calls).toEqual(['init', 'bootstrap', 'destroy', 'before SIGTERM', 'shutdown SIGTERM']);
});

describe('a testing module', () => {
  @Module({ imports: [ConfigModule.forFeature(mapConfig)] })
  class MapsModule {}

  async function start(builder) {
    const app: NestFastifyApplication = (await builder.compile()).createNestApplication(new FastifyAdapter());
    onCleanup(() => app.close());
    await app.init();
    await app.getHttpAdapter().getInstance().ready();
    return app;
  }

  it('is the real application, with the settings of the process', async () => {
    process.env.TITLE_MIN_LENGTH = '3';
    onCleanup(() => delete process.env.TITLE_MIN_LENGTH);
    const app = await start(Test.createTestingModule({ imports: [AppModule, MapsModule] }));
    const { body } = await request(app.getHttpServer())
      .post('/api/events')
      .send({ ...EVENT, title: 'Go!' })
      .expect(201);
    expect(await app.get(EventsService).findOne(body.id)).toEqual(body);
    const refusal = await app.inject({
      method: 'POST',
      url: '/api/events',
      payload: { ...EVENT, title: 'Go' },
    });
    expect(refusal.json().fields).toEqual([{ Title: 'must be between 3 and 100 characters in length' }]);
    expect((await app.inject({ method: 'DELETE', url: '/api/events' })).statusCode).toBe(405);
  });

  it('takes a provider in place of another', async () => {
    const findOne = async (id) => ({ id, title: 'A stand-in' });
    const app = await start(
      Test.createTestingModule({ imports: [AppModule] })
        .overrideProvider(EventsService)
        .useValue({ findOne }),
    );
    expect((await app.inject({ url: '/api/events/7' })).json()).toEqual({ id: 7, title: 'A stand-in' });
  });
});
