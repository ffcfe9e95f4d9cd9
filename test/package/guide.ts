import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(__dirname, '../..');

export const readDoc = (name: string) => readFileSync(join(ROOT, 'docs', name), 'utf8');

/** The code blocks of a page whose first line is a comment that names their file, by that name. */
export function filesOf(page: string) {
  const blocks = readDoc(page).matchAll(/```\w+\n\/\/ (\S+\.\w+)(?:,.*)?\n([^]*?)```/g);
  return new Map([...blocks].map(([, path, code]) => [path, code]));
}
