// Drafts the migration that the entities need, in the form that runs on all three databases.
import { writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { DataSource } from 'typeorm';
import { draftSteps } from '../dist/database/drafting/draft-migration.js';
import { MIGRATIONS } from '../dist/database/migrations/index.js';
import { withScratchApp } from './scratch-app.mjs';

const words = basename(process.argv[2] ?? 'schema').match(/[A-Z]?[a-z\d]+|[A-Z]+/g) ?? [];
if (!/^[a-z]/i.test(words[0] ?? '')) {
  console.error('error: give a name that starts with a letter: npm run migration:generate -- add-venues');
  process.exit(2);
}
const steps = await withScratchApp((app) => draftSteps(app.get(DataSource)));
if (steps.length === 0) {
  console.error('The migrations match the entities already. Is the entity in a TypeOrmModule.forFeature()?');
  process.exit(1);
}

const timestamp = Math.max(Date.now(), ...MIGRATIONS.map(({ name }) => Number(name.slice(-13)) + 1));
const file = join(
  import.meta.dirname,
  '../src/database/migrations',
  `${timestamp}-${words.join('-').toLowerCase()}.ts`,
);
const text = `import { Migration, type Schema } from './schema';

export class ${words.map((word) => word[0].toUpperCase() + word.slice(1)).join('')}${timestamp} extends Migration {
  protected async change(schema: Schema): Promise<void> {
    ${steps.join('\n')}
  }
}`;
writeFileSync(file, await format(text, { ...(await resolveConfig(file)), filepath: file }));
console.log(`Wrote ${relative('.', file)}. Read it: it runs at the next start.`);
