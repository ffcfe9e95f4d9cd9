import js from '@eslint/js';
import { readdirSync } from 'node:fs';
import { defineConfig } from 'eslint/config';
import regexp from 'eslint-plugin-regexp';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each of these may use those before it, and knows no feature. */
const FOUNDATION = ['common', 'config', 'wording', 'database', 'jobs', 'http', 'outbound', 'auth'];
/** Every other folder is a feature. Those named here may use only the features that are listed for them. */
const FEATURE_USES = {
  changes: [],
  tags: ['changes', 'deprecated'],
  events: ['tags', 'changes'],
  members: ['events', 'tags', 'changes'],
  imports: ['events', 'tags', 'changes'],
  sources: ['imports', 'events', 'tags', 'changes'],
  series: ['events', 'tags'],
  people: [],
  webhooks: ['changes', 'events'],
  mail: ['changes', 'events', 'members'],
  'sign-in': ['mail'],
  metrics: [],
  health: [],
  openapi: [],
};

/** These import nothing of the service but this one file, as a module in another project would. */
const ONLY_THROUGH = { drafts: 'core', followers: 'core', site: 'index' };

const folders = readdirSync(`${import.meta.dirname}/src`, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map((entry) => entry.name);

function mayUse(folder) {
  // The files that the first release's modules import pass its forms on from `deprecated`.
  if (FOUNDATION.includes(folder))
    return [...FOUNDATION.slice(0, FOUNDATION.indexOf(folder) + 1), 'deprecated'];
  if (folder === 'deprecated') return FOUNDATION;
  // A new feature may use all of the known ones, and none of them may use it until it is listed.
  return [folder, ...FOUNDATION, ...(FEATURE_USES[folder] ?? Object.keys(FEATURE_USES))];
}

function boundariesOf(folder) {
  const forbidden = [
    ...folders.filter((other) => !mayUse(folder).includes(other)),
    'app.module',
    'create-app',
    'extended-app.module',
    'main',
    'run',
  ];
  const message = `${folder}/ may use only ${mayUse(folder).join(', ')}: see docs/architecture.md`;
  return forbidImports(
    folder,
    `src/${folder}/**`,
    `^(\\.\\.\\u002F)+(${forbidden.join('|')})(\\u002F|$)`,
    message,
  );
}

/** There is one rule for each depth, because the number of `../` tells whether an import leaves the folder. */
function onlyThrough([folder, entry]) {
  return [1, 2, 3, 4].map((depth) =>
    forbidImports(
      folder,
      `src/${folder}${'/*'.repeat(depth)}`,
      `^(\\.\\.\\u002F){${depth}}(?!${entry}$)`,
      `${folder}/ may use only what src/${entry}.ts exports: see docs/architecture.md`,
    ),
  );
}

function forbidImports(folder, files, upwards, message) {
  const drivers = folder === 'database' ? [] : ['sqlite3', 'pg', 'mysql2'];
  return {
    files: [files],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [{ regex: upwards, message }],
          paths: [
            { name: '@nestjs/common', importNames: ['forwardRef'], message: 'Imports run one way.' },
            ...drivers.map((name) => ({ name, message: 'Only database/ knows the drivers.' })),
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: `ImportExpression > Literal[value=/${upwards}/]`, message },
      ],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [ts.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['**/*.spec.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/prefer-promise-reject-errors': ['error', { allowThrowingUnknown: true }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/config/**', '**/*.config.ts', '**/*.spec.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        {
          object: 'process',
          property: 'env',
          message: 'Inject ConfigService, or read it in a *.config.ts file.',
        },
      ],
    },
  },
  {
    // A pattern that backtracks lets a few kilobytes hold the thread that serves everybody.
    files: ['src/**/*.{ts,tsx}'],
    plugins: { regexp },
    rules: { 'regexp/no-super-linear-backtracking': 'error', 'regexp/no-super-linear-move': 'error' },
  },
  // The sandbox puts the whole application together, so it may use every part.
  folders.filter((folder) => folder !== 'sandbox').map(boundariesOf),
  Object.entries(ONLY_THROUGH).flatMap(onlyThrough),
);
