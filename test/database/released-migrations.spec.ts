import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

// Users' databases have had these, so a change belongs in a new migration. List each one when it is released.
const RELEASED = {
  '1797850000001-events.ts': 'ad836ec9d56d9910',
  '1797850000002-tags.ts': 'ceb3c373377671ae',
  '1797850000003-members.ts': '25a6f7699a75b860',
  '1797850000004-import-origins.ts': 'e3560a391923c9c2',
  '1797910000001-event-life.ts': '26b7ef9c5de2f675',
  '1797910000002-changes.ts': '5988060e4f3ad11e',
  '1797910000003-series.ts': 'e09520dc2a01bd99',
  '1797910000004-webhooks.ts': '336bc86c23828f03',
  '1797910000005-mail.ts': '6adea596a12320cd',
  '1797910000006-sign-in.ts': '1e4ad4a84e276ea9',
  '1797910000100-import-calendars.ts': '8c585355baebc79a',
  '1797910000101-sources.ts': 'eb72971ad8b64308',
  '1797910000102-time-index.ts': 'e91a1fbd31bebec8',
};

it.each(Object.entries(RELEASED))('has not edited %s', (file, digest) => {
  const text = readFileSync(join(__dirname, '../../src/database/migrations', file), 'utf8');
  expect(hash('sha256', text.replaceAll('\r\n', '\n')).slice(0, 16)).toBe(digest);
});
