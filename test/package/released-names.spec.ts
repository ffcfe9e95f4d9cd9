import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as exported from '../../src';
import { OPENAPI } from '../support/openapi-check';
import { readDoc, ROOT } from './guide';

// Other people's programs use these names. Add to the lists, and never take a name away.
const released = (file: string) =>
  readFileSync(join(__dirname, 'released', file), 'utf8')
    .trim()
    .split(/\s+/);
const missingFrom = (present: string[], names: string[]) => names.filter((name) => !present.includes(name));

/** Types leave nothing behind at run time, so their names are read from the source. */
const TYPES = ['core.ts', 'index.ts'].flatMap((file) =>
  [
    ...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(/export type \{([^}]*)\}|\btype (\w+)/g),
  ].flatMap(([, list, one]) => (list ?? one).match(/\w+/g) ?? []),
);
const EXPORTS = [...Object.keys(exported), ...TYPES];

it('exports every name that a release has exported', () => {
  expect(missingFrom(EXPORTS, released('exports.txt'))).toEqual([]);
});

it('keeps the operation ids and schema names from which clients are generated', () => {
  const operations = Object.values<object>(OPENAPI.paths).flatMap(Object.values);
  const names = [
    ...operations.map(({ operationId }) => operationId),
    ...Object.keys(OPENAPI.components.schemas),
  ];
  expect(missingFrom(names, released('openapi.txt'))).toEqual([]);
});

it('exports every decorator and service that the guide recommends', () => {
  const guide = readDoc('extending.md');
  const OF_OTHER_PACKAGES = ['IsString', 'Header', 'HttpCode', 'Res', 'ConfigService'];
  const named = [...guide.matchAll(/`@(\w+)\(|`(\w+Service)`/g)].map(
    ([, decorator, service]) => decorator ?? service,
  );
  expect(named.length).toBeGreaterThan(30);
  expect(missingFrom([...EXPORTS, ...OF_OTHER_PACKAGES], named)).toEqual([]);
});
