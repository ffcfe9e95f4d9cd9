import { randomUUID } from 'node:crypto';
import { readFileSync, realpathSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { decodeFile } from '../../common/decode-text';
import { flushName, withoutInterrupts } from '../../common/temporary-files';
import { errorCode, fileProblem, UserError } from '../../common/user-error';

/** The file's text, or undefined if it does not exist. */
export function readTextFile(path: string): string | undefined {
  try {
    return decodeFile(readFileSync(path)).text;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    if (error instanceof UserError) throw new UserError(`${path} ${error.message}; save it as UTF-8`);
    throw new UserError(`cannot read ${path}: ${fileProblem(error)}`);
  }
}

/**
 * Replaces the file atomically, and lets only its owner read it.
 * A crash leaves either the old text or the new.
 */
export function writePrivateFile(path: string, text: string): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const draft = `${target}.${randomUUID()}.tmp`;
  withoutInterrupts(() => {
    try {
      writeFileSync(draft, text, { mode: 0o600, flag: 'wx', flush: true });
      renameSync(draft, target);
      flushName(target);
    } catch (error) {
      if (existsSync(draft)) rmSync(draft);
      throw new UserError(`cannot write ${path}: ${fileProblem(error)}`);
    }
  });
}
