import { Controller, Get, Module, Version, VersioningType } from '@nestjs/common';
import { AppModule } from '../../src/app.module';
import { Settings } from '../../src/config/settings';
import { createApp } from '../../src/create-app';
import { listen } from '../../src/http/listen';
import { onCleanup } from '../support/cleanup';
import { Client } from '../support/client';
import { Site } from '../support/site';

it("serves with its own Fastify, and not with the one that npm installs under Nest's adapter", async () => {
  const site = await Site.create({}, 'sqlite');
  const pinned = site.write(
    'pinned.cjs',
    `const Module = require('node:module');
    const { require: load } = Module.prototype;
    Module.prototype.require = function (name) {
      if (name !== 'fastify' || !this.filename.includes('platform-fastify')) return load.call(this, name);
      console.error('the adapter has its own');
      return { fastify: () => process.exit(9) };
    };`,
  );
  const api = await site.spawn({ NODE_OPTIONS: `--require ${pinned}` });
  expect((await api.createEvent()).id).toBe(1);
  expect(api.command.stderr).toContain('the adapter has its own');
});

it("keeps Nest's versioning by header", async () => {
  @Controller('greeting')
  class GreetingController {
    @Get()
    @Version('1')
    first() {
      return { version: 1 };
    }

    @Get()
    @Version('2')
    second() {
      return { version: 2 };
    }
  }
  @Module({ imports: [AppModule], controllers: [GreetingController] })
  class Root {}

  const site = await Site.create({}, 'sqlite');
  const app = await createApp({ env: site.env, cwd: site.folder }, Root);
  app.enableVersioning({ type: VersioningType.HEADER, header: 'x-version' });
  const listener = await listen(app, app.get(Settings));
  onCleanup(() => listener.stop());
  expect(await new Client(listener.url, { 'x-version': '2' }).read('/greeting')).toEqual({ version: 2 });
});
