// Follows "An example" of docs/extending.md in a copy of the checkout, as a new developer would.
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { filesOf, ROOT } from '../package/guide';
import { Site } from '../support/site';

const NOT_COPIED = ['.git', 'node_modules', 'dist', 'data', 'coverage', '.env'];

let copy: Site;
const run = (command: string, ...args: string[]) =>
  promisify(execFile)(command, args, { cwd: copy.folder, maxBuffer: 2 ** 26 });

beforeAll(async () => {
  copy = new Site();
  for (const name of readdirSync(ROOT).filter((one) => !NOT_COPIED.includes(one)))
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'));
  await run('npx', 'nest', 'generate', 'module', 'talks');
  await run('npx', 'nest', 'generate', 'resource', 'untouched', '--skip-import', '--no-spec');
  for (const [path, code] of filesOf('extending.md')) if (path.includes('talk')) copy.write(path, code);
  await run('npm', 'run', 'migration:generate', '--', 'talks');
  await run('npm', 'run', 'openapi');
}, 600_000);

it('builds what Nest’s generator writes', () => {
  expect(readdirSync(copy.path('dist/untouched'))).toContain('untouched.controller.js');
});

it('describes the talks in OpenAPI, with no internal column', () => {
  const text = readFileSync(copy.path('docs/openapi.json'), 'utf8');
  const { schemas } = JSON.parse(text).components;
  expect(Object.keys(schemas.TalkDto.properties)).toEqual(['id', 'title']);
  expect(schemas.Event.properties.talks).toBeDefined();
  expect(text).not.toMatch(/addedBy|CodingEvent"|likeness/);
});

it('passes the linter', async () => {
  const migration = readdirSync(copy.path('src/database/migrations')).find((name) =>
    name.endsWith('-talks.ts'),
  );
  const files = [
    'src/talks',
    `src/database/migrations/${migration}`,
    'test/talks.e2e-spec.ts',
    'test/access',
  ];
  await expect(run('npx', 'eslint', ...files)).resolves.toMatchObject({ stdout: '' });
});

it('passes all of npm test', async () => {
  const { stderr } = await run('npm', 'test', '--ignore-scripts');
  expect(stderr).toContain('PASS test/talks.e2e-spec.ts');
}, 1_200_000);
