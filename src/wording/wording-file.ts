import { UserError } from '../common/user-error';
import { readJsonFile } from '../config/sources/json-file';
import { CATALOGUE, importAllSections } from './catalogue';
import { PLACEHOLDER } from './wording';

const PLURAL_FORMS = ['zero', 'one', 'two', 'few', 'many', 'other'];

/** Returns the file's texts by their names, or throws one error that lists all its problems. */
export function readWordingFile(path: string): Map<string, string> {
  const entries = readJsonFile(path);
  if (!entries) throw new UserError(`WORDING_FILE names ${path}, but there is no such file`);
  importAllSections();
  const allowed = placeholdersByName();
  const texts = new Map<string, string>();
  const problems: string[] = [];
  for (const [nestedName, text] of entries) {
    const name = nestedName.replaceAll(':', '.');
    const isRepeated = (texts.get(name) ?? text) !== text;
    const problem = isRepeated ? 'is set twice; remove one' : problemOf(name, text, allowed);
    if (problem) problems.push(`  ${name} ${problem}`);
    texts.set(name, text);
  }
  if (problems.length > 0)
    throw new UserError([`${path} (WORDING_FILE) needs a change:`, ...problems].join('\n'));
  return texts;
}

const placeholdersIn = (text: string): string[] => text.match(PLACEHOLDER) ?? [];

/** Every name that a file may set, with the placeholders that its text may use. */
function placeholdersByName(): Map<string, Set<string>> {
  const names = new Map<string, Set<string>>();
  for (const { name: section, sentences } of CATALOGUE.values()) {
    for (const [key, sentence] of Object.entries(sentences)) {
      if (typeof sentence === 'string') {
        names.set(`${section}.${key}`, new Set(placeholdersIn(sentence)));
      } else {
        const placeholders = new Set(placeholdersIn(`{count}${sentence.one}${sentence.other}`));
        for (const form of PLURAL_FORMS) names.set(`${section}.${key}.${form}`, placeholders);
      }
    }
  }
  return names;
}

function problemOf(name: string, text: string, allowed: Map<string, Set<string>>): string | undefined {
  const known = allowed.get(name);
  if (!known) {
    return allowed.has(`${name}.other`)
      ? `depends on a number; set ${name}.one and ${name}.other`
      : 'is not the name of a sentence; "coding-events wording --original" lists the names';
  }
  if (/[^\P{Cc}\t\r\n]/u.test(text)) return 'has a control character; remove it';
  const unknown = placeholdersIn(text).find((placeholder) => !known.has(placeholder));
  if (unknown)
    return `has the unknown placeholder ${unknown}; it may have ${[...known].join(', ') || 'none'}`;
  return /[{}]/.test(text.replace(PLACEHOLDER, ''))
    ? 'has a { or } that is not part of a placeholder'
    : undefined;
}
