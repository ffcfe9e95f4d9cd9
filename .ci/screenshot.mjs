// Makes docs/site.png from the sandbox's sample group. It needs a build, and Chromium on PATH or in CHROMIUM_PATH.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { startSandbox } from '../dist/index.js';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
);
const sandbox = await startSandbox({ settings: { LOG_LEVEL: 'error' } });
try {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM_PATH ?? onPath.find(existsSync),
  });
  const page = await browser.newPage({ viewport: { width: 1080, height: 760 } });
  await page.goto(`${sandbox.url}/e/1`);
  await page.screenshot({ path: join(import.meta.dirname, '../docs/site.png') });
  await browser.close();
} finally {
  await sandbox.stop();
}
