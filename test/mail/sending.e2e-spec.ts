import { OutboxUpkeep } from '../../src/mail/sending/outbox-upkeep';
import { signIn } from '../support/tokens';
import { eventually, skipAhead, sleep } from '../support/waiting';
import {
  DAY,
  failed,
  gistOf,
  HOUR,
  hurry,
  invitationsIn,
  MEETUP,
  outboxOf,
  settle,
  startCommunity,
} from './community';

it('keeps mail while the server is away or answers 4xx, in order, and drops it for an unknown recipient', async () => {
  const { api, mail, owner, person, meetup } = await startCommunity();
  const admin = await person('admin', { admin: true });
  const gauges = async () =>
    (await admin.read('/metrics')).match(/(?<=^coding_events_deliveries_\w+\{kind="mail"\} )\d+/gm);
  const { links } = await meetup(['grey', 'gone', 'ann']);
  mail.isAway = true;
  mail.hangUp();
  for (const subject of ['One', 'Two']) await owner.post(`${links.self}/messages`, { subject, text: 'Hi' });
  await failed(api, 1);
  expect([mail.mails, (await gauges())[0]]).toEqual([[], '6']);

  mail.answer = (address) => ({ grey: 451, gone: '550 5.1.1' })[address.split('@')[0]] ?? 250;
  mail.isAway = false;
  await settle(api, 2);
  expect([mail.subjectsTo('ann'), mail.subjectsTo('grey')]).toEqual([
    ['Rust night: One', 'Rust night: Two'],
    [],
  ]);
  await eventually(async () => `${await gauges()}` === '2,1');

  mail.answer = () => 250;
  skipAhead(HOUR / 2);
  await settle(api);
  expect([mail.subjectsTo('grey'), mail.subjectsTo('gone')]).toEqual([
    ['Rust night: One', 'Rust night: Two'],
    [],
  ]);
  expect(await gauges()).toEqual(['0', '0']);
});

it('sends the mail of others past one that makes the server hang up', async () => {
  const { mail, owner, meetup } = await startCommunity();
  const { links } = await meetup(['poison', 'ann']);
  mail.answer = (address) => (address.startsWith('poison') && mail.hangUp(), 250);
  await owner.patch(links.self, { location: 'Room 2' });
  await hurry(() => mail.to('ann').length);
  expect(mail.to('poison')).toEqual([]);
});

it('sends a person ten notices a day about one event, and always the last word', async () => {
  const { api, mail, owner, person, meetup } = await startCommunity();
  const { links } = await meetup(['ann'], { capacity: 1 });
  for (let room = 2; room <= 10; room++) {
    await owner.patch(links.self, { location: `Room ${room}` });
    await hurry(() => mail.to('ann').at(-1)?.text.includes(`Room ${room}\n`));
  }
  const [ann, ben] = [await person('ann'), await person('ben')];
  await owner.patch(links.self, { location: 'Room 11' });
  await ann.delete(links.members);
  await ben.post(links.members);
  await ann.post(links.members);
  await owner.post(`${links.self}/messages`, { subject: 'Not a notice', text: 'Hi' });
  await settle(api, 1);
  skipAhead(23 * HOUR);
  await sleep(600);
  expect(gistOf(mail.to('ann')).slice(8)).toEqual(['New time or place / REQUEST', 'Rust night']);

  skipAhead(HOUR);
  await settle(api);
  expect(gistOf(mail.to('ann')).slice(10)).toEqual(['You are on the waiting list / CANCEL']);
  expect(mail.to('ann')[10].text).toContain('Room 11');
});

it('leaves room for the last word of a burst, also of changes to a series', async () => {
  const { api, mail, owner, person } = await startCommunity();
  const date = new Date(Date.now() + 3 * DAY).toISOString().slice(0, 16);
  const repeat = 'FREQ=WEEKLY;COUNT=3';
  const { body: series } = await owner.post('/api/series', { ...MEETUP, date, endDate: null, repeat });
  for (const { links } of await api.read(series.links.events))
    await (await person('ann')).post(links.members);
  await settle(api);
  mail.isAway = true;
  mail.hangUp();
  for (let room = 2; room <= 15; room++) {
    await owner.patch(series.links.self, { location: `Room ${room}` });
    await settle(api, 3 * (room - 1));
  }
  mail.isAway = false;
  skipAhead(HOUR);
  await settle(api);
  const rooms = mail.to('ann').map((got) => invitationsIn(got).map(({ location }) => location));
  expect(rooms.slice(3)).toEqual([2, 3, 4, 5, 15].map((room) => Array(3).fill(`Room ${room}`)));
});

it('lets mail wait past MAIL_PER_HOUR, but not a code to sign in', async () => {
  const settings = { MAIL_PER_HOUR: '2', SIGN_IN: 'email', WHO_MAY_CREATE: 'anyone' };
  const { api, mail, person, meetup } = await startCommunity(settings);
  const { links } = await meetup([]);
  for (const name of ['ann', 'ben', 'cy']) await (await person(name)).post(links.members);
  await settle(api, 1);
  await mail.next('di', () => api.post('/api/sign-in', { email: 'di@example.com' }));
  await sleep(600);
  skipAhead(HOUR);
  await settle(api);
  expect(mail.tries.map((address) => address.split('@')[0])).toEqual(['ann', 'ben', 'di', 'cy']);
});

it('sends nothing about the time when it was off', async () => {
  const { site, api, mail, meetup } = await startCommunity();
  const { links } = await meetup(['ann']);
  await api.stop();
  const off = await site.start({ SMTP_URL: undefined, MAIL_FROM: undefined });
  const owner = await signIn(off, 'owner');
  await owner.patch(links.self, { location: 'Room 2' });
  const refused = await owner.post(`${links.self}/messages`, { subject: 'Hi', text: 'All' });
  expect([refused.status, refused.text]).toEqual([404, expect.stringContaining('SMTP_URL')]);
  await off.stop();

  const on = await site.start();
  await (await signIn(on, 'owner')).patch(links.self, { status: 'cancelled' });
  await settle(on);
  expect(gistOf(mail.mails)).toEqual(['Cancelled / CANCEL']);
});

it('forgets what waits for someone who erases themselves, and prunes the outbox', async () => {
  const { site, api, mail, owner, person, meetup, dropped } = await startCommunity();
  const counts = async () => {
    await api.app.get(OutboxUpkeep).prune();
    return [await outboxOf(api).count(), (await site.sql('SELECT id FROM event_messages')).length];
  };
  const { links } = await meetup(['ann', 'ben']);
  mail.answer = () => 451;
  await owner.post(`${links.self}/messages`, { subject: 'Hi', text: 'All' });
  expect(await counts()).toEqual([4, 1]);
  expect(JSON.stringify(await outboxOf(api).find())).not.toContain('@');
  await (await person('ben')).delete('/api/me');
  await settle(api, 1);
  expect(await counts()).toEqual([2, 1]);
  skipAhead(3 * DAY);
  expect(await counts()).toEqual([1, 1]);
  skipAhead(5 * DAY);
  expect(await counts()).toEqual([0, 0]);
  expect(await dropped()).toEqual({ erased: 1, expired: 1 });
  expect(await site.sql('SELECT id FROM sent_mails')).toEqual([]);
});
