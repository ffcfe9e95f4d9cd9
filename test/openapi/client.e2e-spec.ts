import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Site } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';

const ROOT = join(__dirname, '../..');
const PROGRAMS = {
  'example.mts': /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/api.md'), 'utf8'))?.[1] ?? '',
  'walk.mts': readFileSync(join(__dirname, 'organiser-walk.mts.txt'), 'utf8'),
};

it('makes a client with which the manual’s example and an organiser’s walk compile with no cast, and run', async () => {
  const site = await Site.create({ AUTH_SECRET });
  // Only the build has what Swagger's plugin reads from types and comments.
  const api = await site.spawn();
  const env = { API_URL: api.url, TOKEN: await tokenFor('owner'), GUEST_TOKEN: await tokenFor('guest') };
  const node = (...args: string[]) =>
    new Promise((resolve, reject) =>
      execFile(process.execPath, args, { cwd: site.folder, env }, (error, stdout) =>
        error ? reject(new Error(error.message + stdout)) : resolve(stdout),
      ),
    );
  symlinkSync(join(ROOT, 'node_modules'), site.path('node_modules'), 'junction');
  for (const [name, source] of Object.entries(PROGRAMS)) {
    expect(source).not.toMatch(/\b(as|any)\b|[\w)\]]!/);
    site.write(name, source);
  }

  await node(
    'node_modules/openapi-typescript/bin/cli.js',
    `${api.url}/swagger/v1/swagger.json`,
    '-o',
    'api.d.ts',
  );
  const options = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--types', 'node'];
  await node('node_modules/typescript/bin/tsc', ...options, ...Object.keys(PROGRAMS));
  expect(await node('example.mjs')).toBe('2999-01-14T17:30:00.000Z Rust for beginners\n');
  expect(await node('walk.mjs')).toBe('walked\n');
});
