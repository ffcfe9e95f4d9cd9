import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApp } from '../dist/create-app.js';

/** Gives `work` the built application on a new SQLite database, with none of the user's settings. */
export async function withScratchApp(work) {
  const folder = mkdtempSync(join(tmpdir(), 'coding-events-'));
  try {
    const app = await createApp({ env: { HOME: folder }, cwd: folder });
    return await Promise.resolve(work(app)).finally(() => app.close());
  } finally {
    rmSync(folder, { recursive: true });
  }
}
