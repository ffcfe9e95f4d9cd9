import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

/** A sentence that depends on `{count}`. It is declared with the two forms of English. */
export interface Plural {
  one: string;
  other: string;
}

export type Sentences = Record<string, string | Plural>;

export interface Section<Declared extends Sentences = Sentences> {
  name: string;
  sentences: Declared;
}

/** Every section that an imported file has declared, by its name. */
export const CATALOGUE = new Map<string, Section>();

/** Adds a module's English sentences to the catalogue, each under the name `section.key`. */
export function defineWording<const Declared extends Sentences>(
  name: string,
  sentences: Declared,
): Section<Declared> {
  const known = CATALOGUE.get(name);
  if (known && JSON.stringify(known.sentences) !== JSON.stringify(sentences))
    throw new Error(`two sections of the wording are named ${name}; rename one of them`);
  const section = { name, sentences };
  CATALOGUE.set(name, section);
  return section;
}

/**
 * Imports the `*.wording` file of every feature folder. This completes the catalogue with the sentences of
 * a feature that is switched off, without loading any other code of that feature.
 */
export function importAllSections(): void {
  const root = dirname(__dirname);
  for (const folder of readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
    for (const file of readdirSync(join(root, folder.name)))
      if (/\.wording\.[jt]s$/.test(file)) createRequire(__filename)(join(root, folder.name, file));
  }
}
