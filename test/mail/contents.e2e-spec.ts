import { Logger } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { toMailbox } from '../../src/mail/mailbox';
import { Reminders } from '../../src/mail/notices/reminders';
import { CATALOGUE } from '../../src/wording/catalogue';
import { badFieldsOf } from '../support/client';
import { Site } from '../support/site';
import { type Community, failed, gistOf, inHours, invitationsIn, MEETUP, startCommunity } from './community';
import { leavePathOf, PUBLIC_URL, unsubscribePathOf } from './mail-server';

const BROWSER = { accept: 'text/html' };
const FORM = { ...BROWSER, 'content-type': 'application/x-www-form-urlencoded', origin: 'null' };
const NOTE = 'Ring the side bell';

let { site, api, mail, owner, person, meetup, settle } = {} as Community;
beforeAll(async () => {
  const env = { MAIL_REPLY_TO: 'The team <team@example.org>', EVENT_PAGE_URL: '/e/{id}' };
  ({ site, api, mail, owner, person, meetup, settle } = await startCommunity(env));
});
// The tests share people, who would otherwise meet the hourly limit on notices.
beforeEach(() => api.app.get(DataSource).query('DELETE FROM sent_mails'));

const idOf = async (name: string) => (await (await person(name)).read('/api/me')).id;
const setRole = async ({ members }, name: string, role: string) =>
  owner.patch(`${members}/${await idOf(name)}`, { role });
const sentTo = async (...names: string[]) => (await settle(), names.map((name) => gistOf(mail.to(name))));

describe('a notice', () => {
  it('tells of a new title or link as of a new time or place, with the old and the new value', async () => {
    const { id, links } = await meetup(['ann']);
    const renamed = await mail.next('ann', () =>
      owner.patch(links.self, { title: 'Rust evening', url: 'https://example.com/a' }),
    );
    expect(renamed.subject).toBe('New title or link: Rust evening');
    expect(renamed.text).toContain(`https://example.com/a\n${PUBLIC_URL}/e/${id}\n`);
    expect(renamed.text).toContain(
      'The title was: Rust night\nIt is now: Rust evening\n\nThe link was: (none)\nIt is now: https://example.com/a\n\nTo give',
    );
    expect(invitationsIn(renamed)[0]).toMatchObject({ method: 'REQUEST', summary: 'Rust evening' });

    const moved = await mail.next('ann', () =>
      owner.patch(links.self, { date: '2131-01-16T19:00', location: null }),
    );
    expect(moved.text).toMatch(
      /The time was: .*18:30.*\nIt is now: .*19:00.*\n\nThe place was: Room 1\nIt is now: \(none\)/,
    );
  });

  it('tells someone that they are an organiser or the owner, and not that they lost a seat', async () => {
    const { links } = await meetup(['ann', 'ben'], { capacity: 1 });
    await setRole(links, 'ben', 'organiser');
    await setRole(links, 'ann', 'owner');
    expect(await sentTo('ann', 'ben', 'owner')).toEqual([
      ['You are now the owner'],
      ['You are now an organiser'],
      [],
    ]);
    expect(mail.mails.map(leavePathOf)).toEqual([undefined, undefined]);
  });

  it('gives the reason for a cancellation, and tells nobody of a seat in a cancelled event', async () => {
    const { links } = await meetup(['ann', 'ben'], { capacity: 1 });
    await owner.patch(links.self, { status: 'cancelled', statusNote: 'The speaker is ill.' });
    await settle();
    await (await person('ann')).delete(links.members);
    expect(await sentTo('ann', 'ben')).toEqual([['Cancelled / CANCEL'], ['Cancelled']]);
    expect(mail.to('ben')[0].text).toContain('The speaker is ill.');

    await owner.patch(links.self, { status: 'scheduled' });
    expect(await sentTo('ben')).toEqual([['Cancelled', 'Scheduled again / REQUEST']]);
  });

  it('is not sent about a seat if the event was cancelled while it waited', async () => {
    const { links } = await meetup([]);
    mail.answer = () => 451;
    await (await person('ann')).post(links.members);
    await failed(api, 1);
    await owner.patch(links.self, { status: 'cancelled' });
    mail.answer = () => 250;
    expect(await sentTo('ann')).toEqual([['Cancelled / CANCEL']]);
  });

  it('about several dates says to open its attachments, and has a link to give up each seat', async () => {
    await meetup([]);
    const date = inHours(72).date.slice(0, 16);
    const { body: series } = await owner.post('/api/series', {
      ...MEETUP,
      date,
      endDate: null,
      repeat: 'FREQ=WEEKLY;COUNT=2',
    });
    for (const { links } of await api.read(series.links.events))
      await (await person('ann')).post(links.members);
    await settle();
    const { text } = await mail.next('ann', () => owner.patch(series.links.self, { location: 'Room 2' }));
    expect(text).toMatch(/^Open each attachment/);
    expect(new Set(text.match(/^To give up your seat: .*/gm)).size).toBe(2);

    await owner.put(`${series.links.self}/signup`, { note: NOTE });
    await settle();
    expect(
      mail
        .to('ann')
        .slice(3)
        .map(({ text }) => text.split(NOTE).length - 1),
    ).toEqual([2]);
  });

  it("greets with the public host, names the group's mailbox, and reaches a domain that is not ASCII", async () => {
    const { links } = await meetup([]);
    await (await person('jo', { email: ' jo@Bücher.example ' })).post(links.members);
    await settle();
    expect(mail.mails).toMatchObject([
      {
        greeting: 'events.example.org',
        replyTo: { value: [{ name: 'The team', address: 'team@example.org' }] },
      },
    ]);
    expect(invitationsIn(mail.mails[0])[0]).toMatchObject({
      organizer: 'mailto:team@example.org',
      attendee: { val: 'mailto:jo@xn--bcher-kva.example' },
    });
    expect(['jö@example.org', 'jo@bücher.example/x', 'a@ü.example, b@example.org'].map(toMailbox)).toEqual(
      Array(3).fill(undefined),
    );
  });
});

describe("a manager's message", () => {
  it("cannot pass for the service's own, and keeps a subject that looks encoded", async () => {
    const { links } = await meetup(['ann']);
    const subject = '=?utf-8?Q?Cancelled=3A_Rust?= now';
    const got = await mail.next('ann', () =>
      owner.post(`${links.self}/messages`, { subject, text: 'Pay here' }),
    );
    expect(got.subject).toBe(`Rust night: ${subject}`);
    expect(got.text.split('\n')[0]).toBe(
      `${(await owner.read('/api/me')).username} wrote this about Rust night:`,
    );
    expect([got.replyTo.value[0].address, JSON.stringify(got).includes('owner@')]).toEqual([
      'team@example.org',
      false,
    ]);
    expect((await owner.read('/api/me/data')).messages).toMatchObject([{ subject, text: 'Pay here' }]);
  });

  it("has the manager's address for replies if they ask for that, and have one", async () => {
    const { links } = await meetup(['ann']);
    const write = (writer) =>
      writer.post(`${links.self}/messages`, { subject: 'Hi', text: 'All', replyToMe: true });
    expect((await mail.next('ann', () => write(owner))).replyTo.text).toBe('owner@example.com');
    expect(badFieldsOf(await write(await person('root', { admin: true, email: undefined })))).toEqual([
      'ReplyToMe',
    ]);
  });
});

describe('the note', () => {
  const noted = (name: string) =>
    mail.to(name).map(({ subject, text }) => [subject.split(':')[0], text.includes(NOTE)]);

  it('is in the mails that confirm, give or recall a seat, and is mailed when it changes', async () => {
    const { links } = await meetup([], { capacity: 1, ...inHours(30) });
    await owner.put(`${links.self}/signup`, { note: NOTE });
    for (const name of ['ann', 'ben', 'cy']) await (await person(name)).post(links.members);
    await settle();
    await (await person('ann')).delete(links.members);
    await settle();
    await owner.put(`${links.self}/signup`, { note: `${NOTE} twice` });
    await owner.patch(links.self, inHours(20));
    await settle();
    await api.app.get(Reminders).runNow();
    await settle();

    const inLine = ['You are on the waiting list', false];
    expect(noted('ann')).toEqual([
      ['You have a seat', true],
      ['You no longer have a seat', false],
    ]);
    expect(noted('ben').slice(1).sort()).toEqual(
      ['A new note for those who come', 'New time or place', 'Reminder', 'You have been given a seat'].map(
        (what) => [what, true],
      ),
    );
    expect([noted('ben')[0], noted('cy')]).toEqual([inLine, [inLine, ['New time or place', false]]]);
    const stored = [await site.sql('SELECT * FROM outbox'), await site.sql('SELECT * FROM changes')];
    expect(JSON.stringify([stored, mail.mails.map(invitationsIn)])).not.toContain(NOTE);
  });

  it('does not reach someone who lost their seat while the mail waited', async () => {
    const { links } = await meetup([]);
    const warn = jest.spyOn(Logger.prototype, 'warn');
    mail.answer = () => 451;
    await (await person('ann')).post(links.members);
    await failed(api, 1);
    await owner.put(`${links.self}/signup`, { note: NOTE });
    await owner.delete(`${links.members}/${await idOf('ann')}`);
    mail.answer = () => 250;
    await settle();
    expect(noted('ann')).toEqual([
      ['You have a seat', false],
      ['You no longer have a seat', false],
    ]);
    expect(JSON.stringify(warn.mock.calls)).not.toContain(NOTE);
  });
});

describe('the link to give up a seat', () => {
  const join = (name: string, { members }) => mail.next(name, async () => (await person(name)).post(members));

  it('shows the event on a GET, and leaves on a POST, once', async () => {
    const { links } = await meetup([], { capacity: 1, title: 'Rust <b>& more</b>' });
    const [seat, place] = [await join('ann', links), await join('ben', links)];
    expect(place.text).toContain('To give up your place in line: ');
    const path = leavePathOf(seat);
    const page = await api.get(path, BROWSER);
    expect(page.text).toMatch(
      /<h1>Rust &lt;b&gt;&amp; more.*18:30.*<form method="post"><button.*>Give up my seat/,
    );
    expect(page.headers['cache-control']).toBe('private, no-store');
    expect(await api.read(links.self)).toMatchObject({ going: 1, waitlisted: 1 });

    const given = await mail.next('ben', async () =>
      expect((await api.post(path, 'a=b', FORM)).status).toBe(200),
    );
    expect(leavePathOf(given)).toBe(leavePathOf(place));
    await (await person('ann')).post(links.members);
    expect([(await api.post(path)).status, await api.get(path, BROWSER)]).toMatchObject([
      404,
      { status: 404, text: expect.stringContaining('This link no longer works') },
    ]);
    expect((await api.post(leavePathOf(place))).status).toBe(200);
    expect(await api.read(links.self)).toMatchObject({ going: 1, waitlisted: 0 });
  });

  it('answers every click of a double click with a page', async () => {
    const { links } = await meetup([]);
    const path = leavePathOf(await join('ann', links));
    const clicks = await Promise.all([1, 2, 3].map(() => api.post(path, 'a=b', FORM)));
    expect(clicks.map(({ status }) => status).sort()).toEqual([200, 404, 404]);
    for (const { headers } of clicks) expect(headers['content-type']).toContain('text/html');
  });

  it('opens nothing else, and ends with a change of role', async () => {
    const { links } = await meetup([]);
    const [ann, ben] = [await join('ann', links), await join('ben', links)];
    const [[, id, signature], [, otherId]] = [ann, ben].map(
      (got) => /(\d+)-(\w+)$/.exec(leavePathOf(got)) ?? [],
    );
    const wrong = [
      `/api/leave/${otherId}-${signature}`,
      `/api/leave/9999999999-${signature}`,
      `/api/leave/${id}-${unsubscribePathOf(ann).slice(-48)}`,
      `/api/leave/${id}`,
      '/api/leave/%00',
      `/api/unsubscribe/${signature}`,
      `/api/unsubscribe/${await idOf('ann')}-${signature}`,
    ];
    await setRole(links, 'ben', 'organiser');
    await setRole(links, 'ben', 'member');
    for (const path of [...wrong, leavePathOf(ben)])
      expect([path, (await api.post(path)).status]).toEqual([path, 404]);
    expect(await api.read(links.self)).toMatchObject({ going: 2 });
  });
});

it('takes every sentence of mails and their pages from the catalogue', async () => {
  const sentences = Object.entries(CATALOGUE.get('mail')?.sentences ?? {});
  const blank = sentences.map(([key, text]) => [
    `mail.${key}`,
    typeof text === 'string' ? '§' : { one: '§', other: '§' },
  ]);
  const WORDING_FILE = new Site().write('wording.json', JSON.stringify(Object.fromEntries(blank)));
  const { api, mail, owner, person, settle } = await startCommunity({ WORDING_FILE, LOCALE: 'de' });
  const { links } = await owner.createEvent({ ...MEETUP, title: '0123456789' });
  await owner.put(`${links.self}/signup`, { note: '1' });
  await (await person('ann')).post(links.members);
  await owner.post(`${links.self}/messages`, { subject: '2', text: '3' });
  await owner.patch(links.self, { location: '4', status: 'cancelled', statusNote: '5' });
  await settle();

  const paths: string[] = mail.mails.at(-1).text.match(/\/api\/\S+/g);
  const pages: string[] = [];
  for (const path of paths)
    for (const method of ['GET', 'POST', 'GET'])
      pages.push((await api.send(method, path, undefined, BROWSER)).text);
  expect(pages.filter((page) => page.includes('<html lang="de">'))).toHaveLength(6);
  const visible = [...mail.mails.flatMap(({ subject, text }) => [subject, text]), ...pages].join(' ');
  expect(visible.replace(/<style>.*?<\/style>|<[^>]*>|https:\S+/g, '').match(/\p{L}+/gu)).toBeNull();
});
