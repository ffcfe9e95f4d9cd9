import { OutboxSender } from '../../src/mail/sending/outbox-sender';
import { OutboxUpkeep } from '../../src/mail/sending/outbox-upkeep';
import { Reminders } from '../../src/mail/notices/reminders';
import { eventually, skipAhead } from '../support/waiting';
import {
  DAY,
  gistOf,
  HOUR,
  inHours,
  invitationsIn,
  MEETUP,
  outboxOf,
  settle,
  startCommunity,
} from './community';

const MESSAGE = { subject: 'Hi', text: 'All' };
/** Waits until so many rows are left, and gives the sender one more chance to send them. */
const stall = async (api, left: number) => (await settle(api, left), api.app.get(OutboxSender).runNow());

it('keeps the last fifth of the hour for events that start within a day, and sends their mail first', async () => {
  const { api, mail, owner, meetup } = await startCommunity({ MAIL_PER_HOUR: '10' });
  const large = await meetup(['a', 'b', 'c', 'd', 'e']);
  const tonight = await meetup(['x', 'y', 'z'], { title: 'Tonight at eight', ...inHours(25) });
  skipAhead(2 * HOUR);
  await api.app.get(Reminders).runNow();
  await settle(api);
  skipAhead(2 * HOUR);
  mail.mails.length = 0;
  const recipients = () => mail.mails.map(({ recipients: [address] }) => address[0]).join('');

  for (let round = 0; round < 4; round++) await owner.post(`${large.links.self}/messages`, MESSAGE);
  await stall(api, 12);
  expect(mail.mails).toHaveLength(8);
  // It is urgent news that tonight's event is not tonight.
  await owner.patch(tonight.links.self, inHours(500));
  await stall(api, 13);
  expect(recipients().slice(8)).toBe('xy');

  skipAhead(HOUR);
  await stall(api, 5);
  expect(recipients().slice(10)).toMatch(/^z[a-e]{7}$/);
});

it('keeps a change to a series in one mail, also when only its first date is urgent', async () => {
  const { api, mail, owner, person, meetup } = await startCommunity({ MAIL_PER_HOUR: '5' });
  const dates = { date: inHours(5).date.slice(0, 16), endDate: null, timeZone: 'UTC' };
  const { body: series } = await owner.post('/api/series', {
    ...MEETUP,
    ...dates,
    repeat: 'FREQ=WEEKLY;COUNT=2',
  });
  const [tonight, later] = await api.read(series.links.events);
  const ann = await person('ann');
  await ann.post(tonight.links.members);
  await settle(api);
  await api.app.get(Reminders).runNow();
  await meetup(['a', 'b']);
  await ann.post(later.links.members);
  await stall(api, 1);

  await owner.patch(series.links.self, { location: 'Room 2' });
  await settle(api);
  expect(gistOf(mail.mails)).toEqual(['Several dates have changed / REQUEST / REQUEST']);
});

it('makes mail urgent when its event comes near while it waits', async () => {
  const { api, mail, owner, meetup } = await startCommunity({ MAIL_PER_HOUR: '5' });
  const { links } = await meetup(['a', 'b', 'c', 'd'], { ...inHours(24.5), capacity: 1 });
  await owner.post(`${links.self}/messages`, MESSAGE);
  await stall(api, 4);
  expect(mail.mails).toEqual([]);
  skipAhead(0.6 * HOUR);
  await eventually(() => mail.mails.length);
  expect(mail.mails[0].subject).toBe('Rust night: Hi');
});

it('sends a person 30 notices an hour and the rest in one mail, also if they erase themselves', async () => {
  const { api, mail, owner, person } = await startCommunity();
  const ann = await person('ann');
  const paths: string[] = [];
  for (let number = 0; number < 32; number++) {
    const { links } = await owner.createEvent({ ...MEETUP, title: `Meetup number ${number}` });
    paths.push(links.members);
    if (number < 30) await ann.post(links.members);
  }
  await settle(api);
  await ann.delete('/api/me');
  for (const path of paths.slice(29)) await ann.post(path);
  await ann.delete(paths[29]);
  await mail.next('ben', async () => (await person('ben')).post(paths[0]));
  await stall(api, 4);
  expect(mail.to('ann')).toHaveLength(30);

  skipAhead(HOUR);
  await settle(api);
  const [digest, ...others] = mail.to('ann').slice(30);
  expect([digest.subject, others]).toEqual(['News about 3 events', []]);
  expect(digest.text.match(/^You .*: Meetup.*/gm)).toEqual([
    'You no longer have a seat: Meetup number 29',
    'You have a seat: Meetup number 30',
    'You have a seat: Meetup number 31',
  ]);
  expect(invitationsIn(digest).map(({ method }) => method)).toEqual(['CANCEL', 'REQUEST', 'REQUEST']);
});

it("gives none of the hour's budget back when a recipient erases themselves", async () => {
  const { api, mail, person, meetup } = await startCommunity({ MAIL_PER_HOUR: '2' });
  const { links } = await meetup(['ann', 'ben']);
  await (await person('ann')).delete('/api/me');
  await (await person('cy')).post(links.members);
  await stall(api, 1);
  expect(mail.mails).toEqual([]);
});

it('is not blocked by times that a wrong clock has left in the future', async () => {
  const { api, mail, owner, meetup } = await startCommunity({ MAIL_PER_HOUR: '4' });
  const { links } = await meetup(['ann']);
  skipAhead(30 * DAY);
  for (let round = 0; round < 5; round++) await owner.post(`${links.self}/messages`, MESSAGE);
  await stall(api, 1);

  skipAhead(-30 * DAY);
  expect((await owner.post(`${links.self}/messages`, MESSAGE)).status).toBe(202);
  await api.app.get(OutboxUpkeep).reschedule();
  await settle(api);
  expect([mail.to('ann').length, await outboxOf(api).countBy({ outcome: 'dropped' })]).toEqual([6, 0]);
});

it("sends each member one mail when a person's events are cleared out, and the owner none", async () => {
  const { api, mail, owner, person, meetup } = await startCommunity();
  await meetup(['ann', 'ben'], { title: 'The first meetup' });
  for (let number = 0; number < 600; number += 20)
    await Promise.all(Array.from({ length: 20 }, () => owner.createEvent(MEETUP)));
  await meetup(['ann'], { title: 'The last meetup' });
  const { id } = await owner.read('/api/me');
  expect((await (await person('admin', { admin: true })).delete(`/api/people/${id}/events`)).status).toBe(
    204,
  );
  await settle(api);
  expect(['ann', 'ben', 'owner'].map(mail.subjectsTo)).toEqual([
    ['Cancelled: 2 events'],
    ['Cancelled and deleted: The first meetup'],
    [],
  ]);
});
