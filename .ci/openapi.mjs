// Writes docs/openapi.json from the built application. With --check, fails if that file is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OpenApiService } from '../dist/openapi/openapi.service.js';
import { withScratchApp } from './scratch-app.mjs';

const file = join(import.meta.dirname, '..', 'docs', 'openapi.json');
const current = `${JSON.stringify(await withScratchApp((app) => app.get(OpenApiService).document()), null, 2)}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(file, current);
} else if (readFileSync(file, 'utf8') !== current) {
  console.error('docs/openapi.json is stale; run "npm run openapi" and commit the result');
  process.exitCode = 1;
}
