import { join } from 'node:path';
import { UserError } from '../../common/user-error';
import { type Entries, normaliseName, settingNamed } from '../setting-names';
import { readTextFile, writePrivateFile } from './text-file';

// The dotenv package is not used, because it cuts an unquoted value at any #, even inside a password.
const ASSIGNMENT = /^\s*(?:export\s+|set\s+|\$env:)?([\w:-]+)\s*=(.*)$/is;
const QUOTED = /^(?:"(.*?)"|'(.*?)'|`(.*?)`|“(.*?)”|‘(.*?)’)(?:\s+#.*)?$/s;

const MAX_VALUE_LINES = 200;

const linesOf = (text = ''): string[] => text.split(/\r\n?|\n/);

export function readDotenv(folder: string): Entries {
  const path = join(folder, '.env');
  const lines = linesOf(readTextFile(path));
  const entries = new Map<string, Entries[number]>();
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    const refuse = (problem: string): never => {
      throw new UserError(`${path}, line ${index + 1}: ${problem}`);
    };
    // `echo "PORT=5000" > .env` in cmd.exe keeps the quotes around the whole line.
    const [, name, rest = ''] = ASSIGNMENT.exec(line.trim().replace(/^(["'])(.*)\1$/, '$2')) ?? [];
    if (name === undefined) {
      // PowerShell's >> appends UTF-16 to a file of any encoding.
      if (line.includes('\0')) refuse('the file mixes encodings; save all of it as UTF-8');
      const firstWord = /^\s*([\w-]+)/.exec(line)?.[1] ?? '';
      if (settingNamed(firstWord)) refuse(`write it as ${normaliseName(firstWord)}=value`);
      continue;
    }
    let value = valueOf(rest);
    if (value === undefined && settingNamed(name)) refuse(`the quote around ${name} is not closed`);
    if (value === undefined) {
      const more = continuationOf(lines, index);
      value = valueOf([rest, ...more].join('\n'));
      if (value !== undefined) index += more.length;
    }
    if (value !== undefined) entries.set(normaliseName(name), [name, value]);
  }
  return [...entries.values()];
}

/**
 * Reads the remaining lines of a quoted value, such as a PEM key.
 * None of those lines may set a declared setting.
 */
function continuationOf(lines: string[], index: number): string[] {
  const following = lines.slice(index + 1, index + 1 + MAX_VALUE_LINES);
  const more = following.slice(0, following.findIndex((line) => /["'`]/.test(line)) + 1);
  return more.some((line) => settingNamed(ASSIGNMENT.exec(line)?.[1] ?? '')) ? [] : more;
}

function valueOf(text: string): string | undefined {
  if (!/^\s*["'`“‘]/.test(text)) return text.replace(/\s#.*/s, '');
  return QUOTED.exec(text.trim())
    ?.slice(1)
    .find((content) => content !== undefined);
}

/** Sets one name, and keeps every other line. */
export function writeDotenvSetting(folder: string, name: string, value: string): void {
  const path = join(folder, '.env');
  const text = readTextFile(path)?.trimEnd();
  const others = text
    ? linesOf(text).filter((line) => normaliseName(ASSIGNMENT.exec(line)?.[1] ?? '') !== name)
    : [];
  writePrivateFile(path, [...others, `${name}=${value}`, ''].join(text?.includes('\r\n') ? '\r\n' : '\n'));
}
