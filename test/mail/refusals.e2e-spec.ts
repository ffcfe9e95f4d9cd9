import { Logger } from '@nestjs/common';
import { DatabaseUnavailableError } from '../../src/database/errors';
import { SentMails } from '../../src/mail/limits/sent-mails';
import { explainFailure } from '../../src/mail/sending/mail.error';
import { OutboxUpkeep } from '../../src/mail/sending/outbox-upkeep';
import { eventually, skipAhead } from '../support/waiting';
import { failed, gistOf, HOUR, hurry, outboxOf, settle, startCommunity } from './community';

const ABOUT_THE_ACCOUNT = [
  '550 5.4.5 Daily user sending limit exceeded.',
  '554 Message rejected: Email address is not verified.',
  '554 5.2.0 STOREDRV.Submission.Exception:SendAsDeniedException',
  '553 5.7.1 Sender address rejected: not owned by user',
  '554 5.7.1 Relay access denied',
];
const only = (user: string, answer: string) => (address: string) => (address.startsWith(user) ? answer : 250);

it.each([
  ['RCPT TO', '550 5.1.1 No such user', 'mail'],
  ['RCPT TO', '550-5.1.1 The account does not exist.\n550 5.1.1 Try again', 'mail'],
  ['DATA', '550 5.1.6 Moved', 'mail'],
  ['RCPT TO', '556 5.1.10 Null MX', 'mail'],
  ['RCPT TO', '550 5.2.1 Disabled', 'mail'],
  ['RCPT TO', '552 5.2.2 Full', 'mail'],
  ['DATA', '554 5.2.2 Mailbox full', 'refused'],
  ['RCPT TO', '553 5.1.7 Bad sender', 'refused'],
  ['RCPT TO', '550 5.1.8 Bad outbound sender', 'refused'],
  ['RCPT TO', '550 5.1.0 Rejected', 'refused'],
  ['RCPT TO', '550 5.1.11 Other', 'refused'],
  ['RCPT TO', '554 Blocked: 5.1.1.20 is listed', 'refused'],
  ['DATA', '554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException', 'quota'],
  ['RCPT TO', '452 4.2.2 Full', 'later'],
  ['MAIL FROM', '550 5.1.1 No such sender', 'server'],
])('takes the answer to %s, %j, for %s', (command, response, scope) => {
  const failure = Object.assign(new Error(), { command, response, responseCode: Number.parseInt(response) });
  expect(explainFailure(failure).scope).toBe(scope);
});

it.each(['answer', 'confirm'] as const)(
  'keeps all mail, in order, while the account is refused (%s)',
  async (step) => {
    const { api, mail, owner, meetup, dropped } = await startCommunity();
    const names = ABOUT_THE_ACCOUNT.map((_, index) => `${index}`);
    const { links } = await meetup(names);
    mail[step] = (address) => ABOUT_THE_ACCOUNT[Number.parseInt(address)];
    await owner.patch(links.self, { location: 'Room 2' });
    await failed(api, 5);
    await owner.patch(links.self, { status: 'cancelled' });
    await failed(api, 10);
    await hurry(() => mail.tries.length >= 25);

    mail[step] = () => 250;
    skipAhead(HOUR / 4);
    await settle(api);
    for (const name of names)
      expect(gistOf(mail.to(name))).toEqual(['New time or place / REQUEST', 'Cancelled / CANCEL']);
    expect(await dropped()).toEqual({});
  },
);

it("drops a mail that is refused again after someone else's was accepted, and says so", async () => {
  const { api, mail, owner, meetup, dropped } = await startCommunity();
  const { links } = await meetup(['spam', 'limit', 'ann']);
  const warn = jest.spyOn(Logger.prototype, 'warn');
  mail.confirm = (address) =>
    ({ spam: '554 5.7.1 Rejected', limit: ABOUT_THE_ACCOUNT[0] })[address.split('@')[0]] ?? 250;
  await owner.patch(links.self, { location: 'Room 2' });
  await eventually(() => mail.to('ann').length);
  await hurry(() => mail.tries.filter((address) => address.startsWith('limit')).length >= 3);
  await settle(api, 1);

  expect(mail.tries.filter((address) => address.startsWith('spam'))).toHaveLength(2);
  expect(await dropped()).toEqual({ refused: 1 });
  expect(warn).toHaveBeenCalledWith(
    expect.objectContaining({ reason: 'refused', answer: expect.stringContaining('554 5.7.1') }),
  );
  expect(JSON.stringify(warn.mock.calls)).not.toContain('@');
});

it("lets a person's other mail pass a refused one, and never sends the outdated notice", async () => {
  const { api, mail, owner, meetup } = await startCommunity();
  const { links } = await meetup(['ann']);
  const answers = ['554 5.7.1 Spam', '554 5.7.1 Spam'];
  mail.confirm = () => answers.shift() ?? 250;
  await owner.patch(links.self, { location: 'A spammy place' });
  await failed(api, 1);
  await owner.patch(links.self, { location: 'Room 3' });
  await settle(api);
  expect(mail.to('ann').map(({ text }) => /The place was.*\n.*/.exec(text)?.[0])).toEqual([
    'The place was: Room 1\nIt is now: Room 3',
  ]);
});

it('sends a mail once, and other mail meanwhile, however late two instances get its confirmation', async () => {
  const { site, api, mail, owner, meetup } = await startCommunity();
  const { links } = await meetup(['slow', 'ann']);
  const second = await site.start();
  let confirm;
  mail.confirm = (address) =>
    address.startsWith('slow') ? new Promise((resolve) => (confirm = resolve)) : 250;
  await mail.next('ann', () => owner.patch(links.self, { location: 'Room 2' }));
  // The claim runs out, as it does when the database is busy, and the other instance notices.
  skipAhead(25_000);
  await second.app.get(OutboxUpkeep).reschedule();
  await mail.next('ann', () => owner.patch(links.self, { location: 'Room 3' }));

  mail.confirm = () => 250;
  confirm(250);
  await hurry(() => mail.to('slow').length === 2);
  await settle(api);
  expect(mail.to('slow').map(({ text }) => /Where: (.*)/.exec(text)?.[1])).toEqual(['Room 2', 'Room 3']);
  expect(mail.tries).toHaveLength(4);
});

it('does not repeat a mail while the database is too busy to record it', async () => {
  const { api, mail, owner, meetup } = await startCommunity();
  const { links } = await meetup(['ann']);
  const record = jest
    .spyOn(api.app.get(SentMails), 'record')
    .mockRejectedValue(new DatabaseUnavailableError('locked'));
  await owner.patch(links.self, { location: 'Room 2' });
  await hurry(() => record.mock.calls.length >= 4);
  record.mockRestore();
  await settle(api);
  expect(mail.tries).toEqual(['ann@example.com']);
});

it('counts mail that comes too late, or that a suspended person wrote, or that has nowhere to go', async () => {
  const { api, mail, owner, person, meetup, dropped } = await startCommunity();
  const { links } = await meetup(['ann'], {
    date: new Date(Date.now() + 30 * HOUR).toISOString(),
    endDate: null,
  });
  await (await person('nameless', { email: undefined })).post(links.members);
  await settle(api);
  mail.answer = only('ann', '451 4.3.0 Later');
  await owner.patch(links.self, { location: 'Room 2' });
  await failed(api, 1);
  await owner.post(`${links.self}/messages`, { subject: 'Buy', text: 'Pills' });
  await settle(api, 2);

  const admin = await person('admin', { admin: true });
  const { id } = await owner.read('/api/me');
  expect((await admin.patch(`/api/people/${id}`, { standing: 'suspended' })).status).toBe(200);
  skipAhead(72 * HOUR);
  mail.answer = () => 250;
  await settle(api);
  expect([mail.mails, await dropped()]).toEqual([[], { no_address: 3, suspended: 1, over: 1 }]);
});

it('sends what an older release left in the outbox', async () => {
  const { site, api, mail, person, meetup } = await startCommunity();
  const { id, uid, title, date, endDate, timeZone, location } = await meetup(['ann']);
  const { id: personId } = await (await person('ann')).read('/api/me');
  const event = {
    id,
    uid,
    title,
    date,
    endDate,
    timeZone,
    location,
    url: null,
    status: 'scheduled',
    edits: 1,
  };
  const row = (cause: string, notice: object) =>
    `INSERT INTO outbox (person_id, event_id, cause, notice, queued_at, due_at) VALUES (${personId}, ${id}, '${cause}', '${JSON.stringify({ event, place: 'seat', ...notice })}', ${Date.now()}, ${Date.now()})`;
  await site.sql(
    'UPDATE mail_preferences SET link_secret = NULL',
    `INSERT INTO event_messages (event_id, subject, text, sent_at) VALUES (${id}, 'Hi', 'All', ${Date.now()})`,
    row('change 9 1', { kind: 'moved', invitation: { method: 'REQUEST', sequence: 10 } }),
    row('message 1', { kind: 'message', messageId: 1 }),
  );
  await settle(api);
  expect(gistOf(mail.mails)).toEqual(['New time or place / REQUEST', 'Rust night']);
  expect(mail.mails[1].text).toMatch(
    /^Someone who runs Rust night wrote this:\n\nAll\n[^]*To give up your seat/,
  );
  expect(await outboxOf(api).countBy({ outcome: 'sent' })).toBe(3);
});
