// Fails if the package would hold more than it needs to run, or if its code needs a package that it does not name.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const { dependencies, bin, types } = JSON.parse(readFileSync('package.json', 'utf8'));
const [{ files }] = JSON.parse(execFileSync('npm', ['pack', '--dry-run', '--json', '--ignore-scripts']));
// The site's styles are the only files in dist/ that are neither code nor types.
const paths = files.map(({ path }) => path).filter((path) => !/^dist\/site\/.*\.css$/.test(path));
const code = paths.filter((path) => /^dist\/.*(?<!spec)\.js$/.test(path));

assert.ok(code.includes(bin['coding-events']), 'the command is missing');
assert.ok(paths.includes(types), 'the types are missing');
assert.deepEqual(paths.filter((path) => !code.includes(path.replace(/\.d\.ts$/, '.js'))).sort(), [
  'README.md',
  'package.json',
]);

const REQUIRED_PACKAGE = /require(?:\.resolve)?\(["'`](?!node:|\.)((?:@[\w-]+\/)?[\w.-]+)/g;
const required = code.flatMap((path) => [...readFileSync(path, 'utf8').matchAll(REQUIRED_PACKAGE)]);
assert.deepEqual(
  [...new Set(required.map(([, name]) => name))].filter((name) => !dependencies[name]),
  [],
);
console.log(`The package holds ${files.length} files.`);
