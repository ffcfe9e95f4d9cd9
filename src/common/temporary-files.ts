import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const MAX_REMOVAL_TRIES = 10;

const openFolders = new Set<string>();

/**
 * SQLite works on other threads, and may add a file while the folder is being emptied. Node's own retries would not
 * delete that file, because they do not list the folder again.
 */
export function removeFolder(folder: string, triesLeft = MAX_REMOVAL_TRIES): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 1 });
  } catch (error) {
    if (triesLeft === 1) throw error;
    removeFolder(folder, triesLeft - 1);
  }
}

function onInterrupt(signal: NodeJS.Signals): void {
  // If other code handles the signal, the process stays alive, and the folder is removed when the work ends.
  if (process.listenerCount(signal) > 1) return;
  for (const folder of openFolders) removeFolder(folder);
  process.off(signal, onInterrupt).kill(process.pid, signal);
}

/**
 * Gives `work` a private folder whose path starts with `prefix`. The folder is deleted when the work ends or is
 * interrupted.
 */
export async function withScratchFolder<Result>(
  prefix: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  if (openFolders.size === 0) for (const signal of INTERRUPTS) process.on(signal, onInterrupt);
  let folder: string | undefined;
  try {
    openFolders.add((folder = mkdtempSync(prefix)));
    return await work(folder);
  } finally {
    if (folder !== undefined && openFolders.delete(folder)) removeFolder(folder);
    if (openFolders.size === 0) for (const signal of INTERRUPTS) process.off(signal, onInterrupt);
  }
}

/** Runs a command's last few synchronous steps to their end. An interrupt that arrives meanwhile is dropped. */
export function withoutInterrupts(work: () => void): void {
  const ignore = (): void => undefined;
  for (const signal of INTERRUPTS) process.on(signal, ignore);
  try {
    work();
  } finally {
    for (const signal of INTERRUPTS) process.off(signal, ignore);
  }
}

export function flushFile(path: string, flags = 'r+'): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Syncs the file's folder, so that the file's new name is on disk. Windows cannot open a folder, and needs no such
 * step.
 */
export function flushName(file: string): void {
  if (process.platform !== 'win32') flushFile(dirname(file), 'r');
}
