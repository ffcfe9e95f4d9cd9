import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FastifyAdapter, NestFastifyApplication } from '@nestjs/platform-fastify';
import { useHostCheck } from '../auth/open-mode';
import { removeFolder } from '../common/temporary-files';
import { Settings } from '../config/settings';
import { createApp } from '../create-app';
import { ExtendedAppModule } from '../extended-app.module';
import { useCors } from '../http/cors';
import { listen } from '../http/listen';
import { readFiles } from '../imports/command-line/import-files';
import { printReport } from '../imports/reporting/print-report';
import { ImportStore } from '../imports/storing/import-store';
import { SampleGroup } from './sample-group';
import type { Sandbox, SandboxOptions } from './sandbox';
import { sandboxSurroundings } from './sandbox-settings';
import { SandboxModule } from './sandbox.module';
import { Snapshot } from './snapshot';

const LOOPBACK_ORIGIN = /^https?:\/\/(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|\[::1\])(?::\d+)?$/;

export async function openSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { files = [], empty, settings = {}, modules = [], migrations } = options;
  const hasSample = files.length === 0 && !empty;
  const root = ExtendedAppModule.register({ modules: [SandboxModule, ...modules], migrations });
  const { port, release } = await reservePort(settings.PORT);
  const folder = mkdtempSync(join(tmpdir(), 'coding-events-sandbox-'));
  let app: NestFastifyApplication | undefined;
  try {
    app = await createApp(sandboxSurroundings(settings, { folder, port, hasSample }), root);
    await prepare(app, hasSample, files);
    await release();
    const listener = await listen(app, app.get(Settings));
    return {
      url: listener.url,
      app,
      reset: app.get(Snapshot).restore,
      stop: (signal) => listener.stop(signal).finally(() => removeFolder(folder)),
    };
  } catch (error) {
    await release();
    await app?.close();
    removeFolder(folder);
    throw error;
  }
}

async function prepare(app: NestFastifyApplication, hasSample: boolean, files: string[]): Promise<void> {
  const adapter = app.getHttpAdapter() as FastifyAdapter;
  useCors(adapter, LOOPBACK_ORIGIN);
  useHostCheck(adapter.getInstance(), app.get(Settings), '/health');
  await app.init();
  await app.get(Snapshot).take(async () => {
    if (hasSample) await app.get(SampleGroup).store();
    if (files.length === 0) return;
    const input = await readFiles(files, {}, app.get(Settings));
    const report = await app
      .get(ImportStore)
      .store(input, { personId: null, isAdmin: true, mayChange: () => true });
    if (report.failed.length > 0 || report.warnings.length > 0) printReport(report);
  });
}

/** Links in mail need the port before the service listens. So a free port is chosen now, and held until then. */
async function reservePort(given = '0'): Promise<{ port: number; release: () => Promise<unknown> }> {
  if (given !== '0') return { port: Number(given), release: () => Promise.resolve() };
  const holder = createServer((socket) => socket.destroy());
  await once(holder.listen(0, '127.0.0.1'), 'listening');
  const { port } = holder.address() as AddressInfo;
  return { port, release: () => new Promise((closed) => holder.close(closed)) };
}
