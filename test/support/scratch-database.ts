import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// A testing module that imports AppModule reads the real settings, and must not write to the developer's events.
const folder = join(tmpdir(), `coding-events-test-${randomUUID()}`);
process.env.DATABASE_URL ??= `sqlite:${join(folder, 'events.sqlite')}`;
afterAll(() => rmSync(folder, { recursive: true, force: true }));
