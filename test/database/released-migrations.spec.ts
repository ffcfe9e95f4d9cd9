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
  '1798100000101-source-user-agent.ts': 'b1df16807c264f23',
  '1798100000102-erased-importers.ts': '56ceb4a95a5bd4ec',
  '1798100000200-mail-delivery.ts': 'e81194091ee4cefe',
  '1798100000300-sign-in-keys.ts': '3c5432d6d70490ca',
  '1798100000301-people.ts': 'eec803b748275239',
  '1798100000400-webhook-gaps.ts': 'fa5f234fcd24227d',
  '1798100000500-event-details.ts': 'bfd2503a9c7439db',
  '1798100000501-drafts.ts': '76aaf7f577ad7e31',
  '1798100000502-followers.ts': '4efdc1e43126c652',
  '1798100000600-signups.ts': 'f1a0b2a1ad881b4d',
};

it.each(Object.entries(RELEASED))('has not edited %s', (file, digest) => {
  const text = readFileSync(join(__dirname, '../../src/database/migrations', file), 'utf8');
  expect(hash('sha256', text.replaceAll('\r\n', '\n')).slice(0, 16)).toBe(digest);
});
