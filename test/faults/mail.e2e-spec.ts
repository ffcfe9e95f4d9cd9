import { MEETUP } from '../mail/community';
import { startMailServer } from '../mail/mail-server';
import { times } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, sleep } from '../support/waiting';
import { holdWriteLock } from './sqlite-lock';

it('sends no mail twice when confirmations are late, and the database is locked for longer than a lease', async () => {
  const mail = await startMailServer({ socketTimeout: 600_000 });
  const site = await Site.create({ AUTH_SECRET, ...mail.env }, 'sqlite');
  const [api] = await times(2, () => site.spawn());
  const { links } = await (await signIn(api, 'owner')).createEvent(MEETUP);
  // One is confirmed while the database is locked, and the other well after that.
  const delays = { 'ann@example.com': 10_000, 'ben@example.com': 50_000 };
  mail.confirm = (address) => sleep(delays[address] ?? 0, 250);
  for (const name of ['ann', 'ben']) await (await signIn(api, name)).post(links.members);
  await eventually(() => mail.tries.length === 2);

  const release = await holdWriteLock(site);
  await sleep(27_000);
  await release();
  await mail.next('cy', async () => (await signIn(api, 'cy')).post(links.members));
  await eventually(async () => (await site.sql('SELECT id FROM outbox WHERE done_at IS NULL')).length === 0);
  expect(mail.tries).toEqual(['ann', 'ben', 'cy'].map((name) => `${name}@example.com`));
  expect(mail.mails).toHaveLength(3);
});
