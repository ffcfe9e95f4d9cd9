import { SignJWT } from 'jose';
import ical from 'node-ical';
import { DataSource } from 'typeorm';
import { FollowersService } from '../../src/changes/following/followers.service';
import { ChangeNotices } from '../../src/mail/notices/change-notices';
import { Reminders } from '../../src/mail/notices/reminders';
import { badFieldsOf, countStatuses, times } from '../support/client';
import { AUTH_SECRET } from '../support/tokens';
import { type Community, gistOf, HOUR, inHours, invitationsIn, MEETUP, startCommunity } from './community';
import { PUBLIC_URL, SENDER, unsubscribePathOf } from './mail-server';

let { api, mail, owner, person, meetup, settle } = {} as Community;
beforeAll(async () => ({ api, mail, owner, person, meetup, settle } = await startCommunity()));
// The tests share people, who would otherwise meet the hourly limit on notices.
beforeEach(() => api.app.get(DataSource).query('DELETE FROM sent_mails'));

const sentTo = async (...names: string[]) => (await settle(), names.map((name) => gistOf(mail.to(name))));

describe('someone who joins', () => {
  it("gets plain text with times in the event's zone, and an invitation with the feed's UID", async () => {
    const { id, links } = await meetup([], { url: 'https://example.com/rust' });
    const got = await mail.next('ann', async () => (await person('ann')).post(links.members));
    expect(got).toMatchObject({
      recipients: ['ann@example.com'],
      to: { text: 'ann@example.com' },
      from: { value: [{ name: 'Coding Events', address: SENDER }] },
      subject: 'You have a seat: Rust night',
      html: false,
    });
    expect(got.text).toContain(
      'When: Tuesday, 16 January 2131, 18:30 to 21:00 (Europe/Vienna)\nWhere: Room 1\nhttps://example.com/rust\n',
    );
    const feed = Object.values(ical.sync.parseICS(await api.read(`/api/events/${id}.ics`)));
    const [invitation, ...others] = invitationsIn(got);
    expect(invitation).toMatchObject({
      method: 'REQUEST',
      uid: feed.find(({ type }) => type === 'VEVENT').uid,
      summary: 'Rust night',
      location: 'Room 1',
      organizer: `mailto:${SENDER}`,
      attendee: { val: 'mailto:ann@example.com' },
    });
    expect([invitation.start.toISOString(), others]).toEqual(['2131-01-16T17:30:00.000Z', []]);
    expect(await sentTo('owner')).toEqual([[]]);
  });

  it('hears of a place in line, of a seat that is given, and of one that is gone', async () => {
    const { links } = await meetup([], { capacity: 1 });
    const ids = {};
    for (const name of ['ann', 'ben', 'cy', 'di'])
      ids[name] = (await (await person(name)).post(links.members)).body.id;
    await (await person('di')).delete(links.members);
    await (await person('ann')).delete(links.members);
    await owner.delete(`${links.members}/${ids['ben']}`);
    await owner.patch(`${links.members}/${ids['cy']}`, { role: 'organiser' });
    const [inLine, given, gone] = [
      'You are on the waiting list',
      'You have been given a seat / REQUEST',
      'You no longer have a seat / CANCEL',
    ];
    expect(await sentTo('ann', 'ben', 'cy', 'di')).toEqual([
      ['You have a seat / REQUEST', gone],
      [inLine, given, gone],
      [inLine, given, 'You are now an organiser'],
      [inLine],
    ]);
  });

  it('loses the entry in their calendar also if the event is deleted just after they left', async () => {
    const { links } = await meetup(['ann']);
    const ann = await person('ann');
    await api.app.get(FollowersService).stop('mail');
    await ann.delete(links.members);
    await owner.delete(links.self);
    await api.app.get(ChangeNotices).onApplicationBootstrap();
    expect(await sentTo('ann')).toEqual([['You no longer have a seat / CANCEL']]);
  });
});

describe('members', () => {
  it('hear when the event is moved, cancelled, scheduled again or deleted, and of no other edit', async () => {
    const { links } = await meetup(['ann', 'ben'], { capacity: 1 });
    const admin = await person('admin', { admin: true });
    for (const change of [
      { description: 'With pizza', tags: ['rust'] },
      { date: '2131-01-16T19:00' },
      { location: 'Room 2' },
      { status: 'cancelled' },
      { status: 'scheduled' },
    ]) {
      expect((await owner.patch(links.self, change)).status).toBe(200);
      await settle();
    }
    await admin.delete(links.self);
    const news = [
      'New time or place',
      'New time or place',
      'Cancelled',
      'Scheduled again',
      'Cancelled and deleted',
    ];
    const methods = ['REQUEST', 'REQUEST', 'CANCEL', 'REQUEST', 'CANCEL'];
    expect(await sentTo('ann', 'ben', 'owner')).toEqual([
      news.map((subject, index) => `${subject} / ${methods[index]}`),
      news,
      ['Cancelled and deleted'],
    ]);
    const invitations = mail.to('ann').flatMap(invitationsIn);
    expect(new Set(invitations.map(({ uid }) => uid)).size).toBe(1);
    expect(invitations.slice(1).map(({ sequence }, at) => sequence > invitations[at].sequence)).not.toContain(
      false,
    );
    expect(mail.to('ben')[1].text).toContain('19:00 to 21:00 (Europe/Vienna)\nWhere: Room 2\n');
  });

  it('are reminded once, a day before the start, if they have a seat', async () => {
    const remind = async () => (await api.app.get(Reminders).runNow(), settle());
    const reminded = () => mail.mails.filter(({ subject }) => subject.startsWith('Reminder'));
    const far = { ...inHours(25), capacity: 2 };
    const [tomorrow, cancelled] = [await meetup(['ann', 'gone', 'ben'], far), await meetup(['cy'], far)];
    await remind();
    expect(reminded()).toEqual([]);

    mail.answer = (address) => (address.startsWith('gone') ? '550 5.1.1' : 250);
    await owner.patch(tomorrow.links.self, inHours(23));
    await owner.patch(cancelled.links.self, { ...inHours(23), status: 'cancelled' });
    await remind();
    await remind();
    mail.answer = () => 250;
    expect(reminded().map(({ recipients }) => recipients)).toEqual([['ann@example.com']]);
    expect(mail.tries.filter((address) => address.startsWith('gone'))).toHaveLength(2);
  });

  it('get one mail for a change to a series', async () => {
    await meetup([]);
    const { body: series } = await owner.post('/api/series', {
      ...MEETUP,
      date: new Date(Date.now() + 72 * HOUR).toISOString().slice(0, 16),
      endDate: null,
      repeat: 'FREQ=WEEKLY;COUNT=4',
    });
    const dates = await api.read(series.links.events);
    for (const { links } of dates) await (await person('ann')).post(links.members);
    await (await person('ben')).post(dates[1].links.members);
    await settle();
    mail.mails.length = 0;

    await owner.patch(series.links.self, { location: 'Room 2' });
    expect(await sentTo('ann', 'ben')).toEqual([
      [`Several dates have changed${' / REQUEST'.repeat(4)}`],
      ['New time or place / REQUEST'],
    ]);
    expect(invitationsIn(mail.to('ann')[0]).map(({ uid }) => uid)).toEqual(dates.map(({ uid }) => uid));
    await owner.delete(series.links.self);
    expect((await sentTo('ann'))[0].slice(1)).toEqual([`Several dates have changed${' / CANCEL'.repeat(4)}`]);
  });

  it("get nothing about an event that is over, but a manager's message", async () => {
    const { links } = await meetup([], { date: '2020-10-31', endDate: null });
    await (await person('ann')).post(links.members);
    await owner.patch(links.self, { location: 'Room 2' });
    await owner.post(`${links.self}/messages`, { subject: 'Thank you', text: 'Here are the slides.' });
    await owner.delete(links.self);
    await settle();
    expect(mail.subjectsTo('ann')).toEqual(['Rust night: Thank you']);
  });
});

describe("a manager's message", () => {
  it('goes to each member alone, five times a day', async () => {
    const { links } = await meetup(['ann', 'ben'], { capacity: 1 });
    const message = { subject: 'Bring a laptop 💻', text: 'We write code.\n.\nGrüße' };
    const responses = await times(7, () => owner.post(`${links.self}/messages`, message));
    expect(countStatuses(responses)).toEqual({ 202: 5, 429: 2 });
    const wait = responses.find(({ status }) => status === 429)?.headers['retry-after'];
    expect(Number(wait) / 3600).toBeCloseTo(24, 1);
    await settle();
    const five = Array(5).fill(`Rust night: ${message.subject}`);
    expect(['ann', 'ben', 'owner'].map(mail.subjectsTo)).toEqual([five, five, []]);
    expect(mail.mails.flatMap(({ recipients }) => recipients)).toHaveLength(10);
    expect(mail.to('ben')[0].text).toContain(`${message.text}\n\nA message from those who run: Rust night`);
  });

  it.each([
    [{ subject: 'Hi\r\nBcc: eve@example.com' }, 'Subject'],
    [{ subject: ' ' }, 'Subject'],
    [{ text: undefined }, 'Text'],
    [{ replyToMe: 'yes' }, 'ReplyToMe'],
    [{ text: 'x'.repeat(20_001) }, 'Text'],
  ])('is refused if it is malformed (%#)', async (fields, field) => {
    const { links } = await owner.createEvent(MEETUP);
    const response = await owner.post(`${links.self}/messages`, { subject: 'Hi', text: 'All', ...fields });
    expect([response.status, badFieldsOf(response)]).toEqual([400, [field]]);
  });
});

it("lets users' text add no header, recipient or line of an invitation", async () => {
  const title = 'Hi =?utf-8?q?=0D=0A?= Bcc: eve@example.com; "x", \\n';
  const location = 'Room 1\r\nATTENDEE:mailto:eve@example.com\r\n.\r\nRCPT TO:<eve@example.com>';
  const { links } = await meetup([], { title, location });
  const emails = [
    'ann@example.com',
    'a@example.com, eve@example.com',
    'b@example.com\r\nBcc: eve@example.com',
  ];
  for (const [index, email] of [...emails, 'Eve <eve@example.com>', undefined].entries())
    expect((await (await person(`odd${index}`, { email })).post(links.members)).status).toBe(201);
  await settle();
  expect(mail.tries).toEqual(['ann@example.com']);
  const [got] = mail.mails;
  expect([...got.headers.keys()].sort().join(' ')).toBe(
    'auto-submitted content-type date from list message-id mime-version subject to',
  );
  expect(got.subject).toBe(`You have a seat: ${title}`);
  expect(invitationsIn(got)[0].attendee.val).toBe('mailto:ann@example.com');
});

it('sends nothing to an address that its provider calls unverified', async () => {
  const { links } = await meetup([]);
  for (const [name, email_verified] of Object.entries({ no: false, text: 'false', yes: true })) {
    const token = new SignJWT({ sub: name, email: `${name}@example.com`, email_verified })
      .setProtectedHeader({ alg: 'HS256' })
      .setIssuer('coding-events')
      .setAudience('coding-events-api')
      .setExpirationTime('1h');
    expect((await api.as(await token.sign(Buffer.from(AUTH_SECRET))).post(links.members)).status).toBe(201);
  }
  await settle();
  expect(mail.tries).toEqual(['yes@example.com']);
});

describe('stopping mail', () => {
  const write = (links) => owner.post(`${links.self}/messages`, { subject: 'Hi', text: 'All' });

  it('works by PATCH /api/me, and can be undone', async () => {
    const { links } = await meetup(['quiet']);
    const quiet = await person('quiet');
    expect(badFieldsOf(await quiet.patch('/api/me', { mail: 'no' }))).toEqual(['Mail']);
    expect((await quiet.patch('/api/me', { mail: false })).body).toEqual({
      ...(await quiet.read('/api/me')),
      mail: false,
    });
    await write(links);
    await owner.patch(links.self, { location: 'Room 2' });
    expect(await sentTo('quiet')).toEqual([[]]);
    await quiet.patch('/api/me', { mail: true });
    await write(links);
    expect(await sentTo('quiet')).toEqual([['Rust night']]);
  });

  it.each([
    ['application/x-www-form-urlencoded', 'List-Unsubscribe=One-Click'],
    [
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="List-Unsubscribe"\r\n\r\nOne-Click\r\n--b--\r\n',
    ],
  ])('works by one click, as %s, and not by a GET', async (type, form) => {
    const name = `clicker${form.length}`;
    const { links } = await meetup([name, 'ann']);
    const got = await mail.next(name, () => write(links));
    const path = unsubscribePathOf(got);
    expect(got.headers.get('list')).toEqual({
      unsubscribe: { url: PUBLIC_URL + path },
      'unsubscribe-post': { name: 'List-Unsubscribe=One-Click' },
    });
    expect(got.text).toContain(PUBLIC_URL + path);

    const page = await api.get(path, { accept: 'text/html' });
    expect(page.text).toMatch(
      /seats .* stay .* cancellations .* no longer arrive.*<form method="post"><button/,
    );
    await mail.next(name, () => write(links));
    const headers = { 'content-type': type, accept: 'text/html', origin: PUBLIC_URL };
    expect((await api.post(path, form, headers)).status).toBe(200);
    await write(links);
    expect((await sentTo(name, 'ann')).map(({ length }) => length)).toEqual([2, 3]);

    const key = path.split('/').at(-1) as string;
    const others = [
      await api.get(`/api/calendars/${key}.ics`),
      await api.as(key).get('/api/me'),
      await api.post(path.replace(key, '0'.repeat(48)), form, headers),
    ];
    expect(others.map(({ status }) => status)).toEqual([404, 401, 404]);
  });
});
