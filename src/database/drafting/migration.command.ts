import { mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { INestApplicationContext } from '@nestjs/common';
import { type Command, InvalidArgumentError } from 'commander';
import { withScratchFolder } from '../../common/temporary-files';
import { UserError } from '../../common/user-error';
import { processSurroundings, type Surroundings } from '../../config/surroundings';

type Open = (surroundings: Surroundings) => Promise<INestApplicationContext>;

interface GenerateFlags {
  folder: string;
  importFrom: string;
}

export function registerMigration(program: Command, open: Open): void {
  program
    .command('migration')
    .description('for developers of modules')
    .command('generate')
    .description('draft the migration that the entities need, in a form that runs on all three databases')
    .argument('<name>', 'such as add-talks', wordsOf)
    .option('--folder <path>', 'where to write the file', 'src/migrations')
    .option('--import-from <module>', 'where the file imports Migration from', 'coding-events-api')
    .action((words: string[], flags: GenerateFlags) => generate(words, flags, open));
}

function wordsOf(name: string): string[] {
  const words = basename(name).match(/[A-Z]?[a-z\d]+|[A-Z]+/g) ?? [];
  if (!/^[a-z]/i.test(words[0] ?? '')) throw new InvalidArgumentError('It must start with a letter.');
  return words;
}

async function generate(words: string[], { folder, importFrom }: GenerateFlags, open: Open): Promise<void> {
  const { steps, lastTimestamp } = await compareWithEntities(open);
  if (steps.length === 0)
    throw new UserError(
      'the migrations match the entities already; is the entity in a TypeOrmModule.forFeature()?',
    );
  const timestamp = Math.max(Date.now(), lastTimestamp + 1);
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('') + timestamp;
  const file = join(folder, `${timestamp}-${words.join('-').toLowerCase()}.ts`);
  const lines = [
    `import { Migration, type Schema } from '${importFrom}';`,
    '',
    `export class ${name} extends Migration {`,
    '  protected async change(schema: Schema): Promise<void> {',
    ...steps
      .join('\n')
      .split('\n')
      .map((line) => `    ${line}`),
    '  }',
    '}',
    '',
  ];
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, lines.join('\n'));
  console.log(`Wrote ${file}. Read it before you start the service.`);
  if (!importFrom.startsWith('.')) console.log(`Then add ${name} to the migrations of run().`);
}

/** Runs the migrations on a temporary SQLite database, so that the user's own database is never opened. */
function compareWithEntities(open: Open): Promise<{ steps: string[]; lastTimestamp: number }> {
  return withScratchFolder(join(tmpdir(), 'coding-events-'), async (scratch) => {
    const app = await open(processSurroundings({ DATABASE_URL: `sqlite:${join(scratch, 'empty.sqlite')}` }));
    try {
      const [{ DataSource }, { draftSteps }, { lastMigrationTimestamp }] = await Promise.all([
        import('typeorm'),
        import('./draft-migration'),
        import('../catalog'),
      ]);
      const dataSource = app.get(DataSource);
      return {
        steps: await draftSteps(dataSource),
        lastTimestamp: await lastMigrationTimestamp(dataSource.manager),
      };
    } finally {
      await app.close();
    }
  });
}
