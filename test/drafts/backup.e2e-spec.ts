import { parseDatabaseUrl } from '../../src/config/database-url';
import { backUp } from '../../src/database/backup/backup';
import { restore } from '../../src/database/backup/restore';
import { MEETUP, startCommunity } from '../mail/community';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';

it('carries drafts, followers, announcements and metadata through a backup', async () => {
  const { site, person } = await startCommunity();
  const admin = await person('admin', { admin: true });
  const fields = { ...MEETUP, metadata: { z: '🦀', a: [1] } };
  const event = await admin.createEvent(fields);
  await admin.post('/api/drafts', { ...fields, signup: { note: 'Ring the side bell' } });
  await admin.patch('/api/me', { following: true });
  await admin.post(`${event.links.self}/announcement`);

  const target = await Site.create({ AUTH_SECRET });
  await backUp(parseDatabaseUrl(site.databaseUrl), site.path('backup.sqlite'));
  await restore(site.path('backup.sqlite'), parseDatabaseUrl(target.databaseUrl));
  const restored = await signIn(await target.start(), 'admin', { admin: true });
  expect(await restored.read('/api/events')).toEqual([event]);
  expect(await restored.read('/api/drafts')).toMatchObject([
    { ...fields, signup: { note: 'Ring the side bell' } },
  ]);
  expect((await restored.read('/api/me')).following).toBe(true);
  expect((await restored.read(`${event.links.self}/announcement`)).announcedAt).toEqual(expect.any(String));
});
