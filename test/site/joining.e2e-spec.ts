import { MAIL_ISSUER } from '../../src/auth/own-tokens';
import { codeIn } from '../mail/mail-server';
import { tokenFor } from '../support/tokens';
import { type Group, linkIn, MEETUP, SIGNUP, startGroup } from './group';

let group: Group;
beforeAll(async () => void (group = await startGroup()));

const ANSWERS = { 'answers.diet': 'vegan', 'answers.rules': true };
const membersOf = async (event) => (await group.admin.api.read(event.links.members)).slice(1);

/** Sends the form of a visitor, and returns their browser and the mail. */
async function askToJoin(event, user: string, typed = {}) {
  const browser = await group.visitor().open(event.page);
  const mail = await group.mail.next(user, () =>
    browser.press('Join', { name: 'Sam Doe', email: `${user}@example.com`, ...typed }),
  );
  return { browser, mail };
}

describe('a visitor', () => {
  it('joins with one form and the link, on another device', async () => {
    const event = await group.meetup({}, { signup: SIGNUP });
    const { browser, mail } = await askToJoin(event, 'sam', ANSWERS);
    expect(browser.text).toMatch(/sam@example.com.*No seat is held/);
    expect(`${mail.subject}${mail.text}`).not.toMatch(/Sam Doe|vegan/);

    const phone = await group.visitor().open(linkIn(mail));
    expect(phone.text).toMatch(
      /Rust night.*sam@example.com Name Sam Doe What do you eat\? vegan I accept the rules Yes/,
    );
    expect(phone.headers).toMatchObject({
      'cache-control': 'private, no-store',
      'referrer-policy': 'same-origin',
    });
    await phone.open(linkIn(mail));
    expect([phone.cookies.size, await membersOf(event)]).toEqual([0, []]);

    await phone.press('Sign in and join');
    expect(phone.text).toMatch(/You have a seat.*Ring the side bell/);
    expect(await membersOf(event)).toMatchObject([
      { username: 'Sam Doe', answers: { diet: 'vegan', rules: true } },
    ]);
    expect((await group.visitor().open(linkIn(mail))).text).toContain('This link no longer works');
  });

  it('joins with the code, here or on another device, after mistyping it', async () => {
    const event = await group.meetup();
    const { browser, mail } = await askToJoin(event, 'kim');
    expect((await browser.press('Continue', { code: '123' })).problems).toEqual({
      code: expect.stringContaining('wrong'),
    });
    await browser.press('Continue', { code: codeIn(mail).replace(/^.{4}/, ' $& ') });
    const other = await group.visitor().open('/sign-in/code');
    await other.press('Continue', { email: 'Kim@example.com', code: codeIn(mail) });
    expect(other.path).toBe(browser.path);
    expect((await other.press('Sign in and join')).text).toContain('You have a seat');
  });

  it('gets a refused form back as it was typed, and no mail', async () => {
    const browser = await group.visitor().open((await group.meetup({}, { signup: SIGNUP })).page);
    const typed = { name: ' ', email: 'lee@example', 'answers.diet': 'vegan' };
    await browser.press('Join', typed);
    expect([browser.status, browser.headers['cache-control']]).toEqual([400, 'private, no-store']);
    expect(browser.values).toMatchObject(typed);
    expect(browser.problems).toEqual({
      name: expect.stringContaining('Enter your name'),
      email: expect.stringContaining('Enter one e-mail address'),
      'answers.rules': 'Tick this box to join.',
    });
  });

  it('can only sign in, which stores nothing that was typed', async () => {
    const event = await group.meetup();
    const { browser, mail } = await askToJoin(event, 'victim', { name: 'Insult' });
    await (await browser.open(linkIn(mail))).press('Only sign in');
    expect((await browser.open('/me')).values.name).toBe('');
    expect(await membersOf(event)).toEqual([]);
  });

  it('never replaces a stored name or stored answers', async () => {
    const event = await group.meetup({}, { signup: SIGNUP });
    const ada = await group.person('ada');
    await ada.api.post(event.links.members, { answers: { diet: 'anything', rules: true } });
    const { browser, mail } = await askToJoin(event, 'ada', ANSWERS);
    await (await browser.open(linkIn(mail))).press('Sign in and join');
    await ada.open(`${event.page}/join`, { name: 'Other', 'answers.diet': 'vegan', 'answers.rules': 'on' });
    expect(await membersOf(event)).toMatchObject([{ username: 'ada', answers: { diet: 'anything' } }]);
  });

  it('is signed in and told why, if the event changed before they confirmed', async () => {
    const [cancelled, asking, deleted] = [await group.meetup(), await group.meetup(), await group.meetup()];
    const links: string[] = [];
    for (const event of [cancelled, asking, deleted])
      links.push(linkIn((await askToJoin(event, 'late')).mail));
    const pages = await Promise.all(links.map((link) => group.visitor().open(link)));
    await group.admin.api.patch(cancelled.links.self, { status: 'cancelled' });
    await group.admin.api.put(`${asking.links.self}/signup`, SIGNUP);
    await group.admin.api.delete(deleted.links.self);
    for (const page of pages) await page.press('Sign in and join');
    expect(pages[0].text).toMatch(/You have not joined.*cancelled/);
    expect(pages[1].problems).toEqual({ 'answers.rules': 'Tick this box to join.' });
    expect(pages[2].text).toContain('may have been deleted');
    expect(pages.map(({ cookies }) => cookies.has('events_session'))).toEqual([true, true, true]);
  });

  it('gets one mail and one session from double clicks', async () => {
    const event = await group.meetup();
    const browser = await group.visitor().open(event.page);
    const twice = async (...submission: Parameters<typeof browser.request>) =>
      Promise.all([browser.request(...submission), browser.request(...submission)]);
    const mail = await group.mail.next('quick', () =>
      twice(...browser.submission('Join', { name: 'Q', email: 'quick@example.com' })),
    );
    const answers = await twice(...(await browser.open(linkIn(mail))).submission('Sign in and join'));
    expect(
      answers.map(({ headers }) => [headers.location, /events_session=\w/.test(`${headers['set-cookie']}`)]),
    ).toEqual([
      [event.page, true],
      [event.page, true],
    ]);
    expect(group.mail.to('quick').filter(linkIn)).toHaveLength(1);
  });

  it('is told when an address has had too many mails', async () => {
    const browser = await group.visitor().open('/sign-in');
    for (let count = 0; count < 5; count++)
      await group.api.post('/api/sign-in', { email: 'flooded@example.com' });
    await browser.press('E-mail me a link', { email: 'flooded@example.com' });
    expect([browser.status, browser.values.email]).toEqual([429, 'flooded@example.com']);
    expect(browser.text).toContain('The link in a recent one still works');
  });

  it('follows the group in the same way, and stops', async () => {
    const browser = await group.visitor().open('/');
    const mail = await group.mail.next('fan', () => browser.press('Follow', { email: 'fan@example.com' }));
    await (await browser.open(linkIn(mail))).press('Sign in and follow Rust Vienna');
    const followers = async () =>
      (await group.admin.api.read('/api/people?following=true')).map(({ email }) => email);
    expect(await followers()).toEqual(['fan@example.com']);
    await browser.press('Stop following');
    expect(await followers()).toEqual([]);
  });

  it.each([
    [{ joinFrom: '-14d' }, 'Joining opens on Tuesday, 2 January 2131 at 18:30 CET'],
    [{ joinUntil: '2020-01-01' }, 'Joining has closed'],
    [{ date: '2020-01-01', endDate: null }, 'This event is over'],
  ])('is offered no seat with %j', async (fields, reason) => {
    const event = await group.meetup(fields);
    const member = await (await group.person('eager')).open(event.page);
    expect(member.text).toContain(reason);
    expect(member.textsOf('main button')).toEqual([]);
    await member.open(`${event.page}/join`, {});
    expect(await membersOf(event)).toEqual([]);
  });
});

describe('a member', () => {
  it('joins with one click, waits in line, and gets the seat that another gives up', async () => {
    const event = await group.meetup({ capacity: 1 }, { signup: { note: 'Code 1234' } });
    const [first, second] = [await group.person('first'), await group.person('second')];
    await (await first.open(event.page)).press('Join');
    await (await second.open(event.page)).press('Join the waiting list');
    expect(second.text).toContain('You are number 1 in line');
    expect((await second.open('/me')).text).toContain('Number 1 in line');
    for (const other of [second, group.visitor()])
      expect((await other.open(event.page)).html).not.toContain('1234');
    expect((await first.press('Give up my seat')).text).toContain('You have left');
    expect((await second.open(event.page)).text).toMatch(/You have a seat.*Code 1234/);
  });

  it('joins again from the same page after leaving', async () => {
    const event = await group.meetup();
    const member = await (await group.person('unsure')).open(event.page);
    const join = member.submission('Join');
    await (await member.open(...join)).press('Give up my seat');
    expect((await member.open(...join)).text).toContain('You have a seat');
  });

  it('sees a new question at once, although the page of a visitor is kept', async () => {
    const event = await group.meetup();
    expect((await group.visitor().open(event.page)).text).not.toContain('What do you eat?');
    await group.admin.api.put(`${event.links.self}/signup`, SIGNUP);
    expect((await group.visitor().open(event.page)).text).toContain('What do you eat?');
  });

  it('is asked the questions of a series before signing in', async () => {
    const { body: series } = await group.admin.api.post('/api/series', {
      ...MEETUP,
      repeat: 'FREQ=WEEKLY;COUNT=1',
    });
    await group.admin.api.put(`${series.links.self}/signup`, SIGNUP);
    const [date] = await group.api.read(series.links.events);
    expect((await group.visitor().open(`/e/${date.id}`)).text).toContain('What do you eat?');
  });

  it('changes their answers', async () => {
    const event = await group.meetup({}, { signup: SIGNUP });
    const member = await (await group.person('picky')).open(event.page);
    await member.press('Join', ANSWERS);
    await member.press('Save answers', { 'answers.diet': 'anything' });
    expect(await membersOf(event)).toMatchObject([{ answers: { diet: 'anything', rules: true } }]);
  });

  it('changes their name, mail and following', async () => {
    const member = await (await group.person('plain')).open('/me');
    expect((await member.press('Save', { name: 'x'.repeat(101) })).problems).toHaveProperty('name');
    await member.press('Save', { name: 'Plain Jane', mail: false, following: true });
    expect(await member.api.read('/api/me')).toMatchObject({
      username: 'Plain Jane',
      mail: false,
      following: true,
    });
    await member.press('Save', { following: false });
  });

  it('gets a personal feed, which a reload does not replace, and their data', async () => {
    await group.meetup({}, { joiners: ['reader'] });
    const member = await (await group.person('reader')).open('/me');
    const feed = /\/api\/calendars\/\w+\.ics/.exec(
      (await member.press('Get an address')).text,
    )?.[0] as string;
    expect((await member.open(member.path)).html).not.toContain(feed);
    expect(await group.api.read(feed)).toContain('Rust night');
    await member.press('Turn it off');
    expect((await group.api.get(feed)).status).toBe(404);
    await group.settle();
    const { body, headers } = await member.request('/me/data');
    expect([body, headers['cache-control']]).toEqual([
      await member.api.read('/api/me/data'),
      'private, no-store',
    ]);
  });

  it('erases themselves after a warning, which ends every session', async () => {
    const event = await group.meetup({}, { joiners: ['gone'] });
    const [member, otherDevice] = [await group.person('gone'), await group.person('gone')];
    expect((await member.open('/me/erase')).text).toContain('You will leave 1 upcoming event.');
    await member.press('Erase my account');
    expect([member.cookies.size, await membersOf(event)]).toEqual([0, []]);
    expect((await otherDevice.open('/me')).path).toBe('/sign-in?next=%2Fme');
  });

  it('can read and erase themselves while suspended, but not join', async () => {
    const [event, member] = [await group.meetup(), await group.person('rude')];
    await group.admin.api.patch(`/api/people/${member.id}`, { standing: 'suspended' });
    expect((await (await member.open(event.page)).press('Join')).text).toContain('suspended');
    expect(await membersOf(event)).toEqual([]);
    expect((await member.open('/follow', {})).status).toBe(403);
    await (await member.open('/me')).follow('Erase my account');
    expect((await member.press('Erase my account')).text).toContain('Your account is erased');
  });
});

describe('the session', () => {
  async function signIn(user: string, next: string) {
    const browser = group.visitor();
    const mail = await group.mail.next(user, () =>
      browser.open('/sign-in', { email: `${user}@example.com`, next }),
    );
    return browser.request(...(await browser.open(linkIn(mail))).submission('Sign in'));
  }

  it('is a cookie that scripts and other sites cannot use', async () => {
    const { headers } = await signIn('cookie', '/e/1');
    expect(headers.location).toBe('/e/1');
    expect(headers['set-cookie'][0]).toMatch(
      /^events_session=[^;]+; Max-Age=259\d{4}; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
    );
  });

  it.each(['//example.net', '/\\example.net', 'https://example.net', '/\t/example.net'])(
    'does not lead to %j',
    async (next) => {
      expect((await signIn('wanderer', next)).headers.location).toBe('/me');
    },
  );

  it('is not taken by the API, and pages take no bearer token', async () => {
    const member = await group.person('both');
    expect((await member.request('/api/me')).status).toBe(401);
    expect((await member.api.get('/me')).status).toBe(303);
  });

  it('is renewed once it is a day old', async () => {
    const member = await group.person('regular');
    expect((await member.open('/me')).headers['set-cookie']).toBeUndefined();
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - 2 * 86_400_000);
    const old = await tokenFor('regular@example.com', {
      email: 'regular@example.com',
      issuer: MAIL_ISSUER,
      seconds: 30 * 86_400,
    });
    clock.mockRestore();
    member.cookies.set('events_session', old);
    await member.open('/');
    expect(member.cookies.get('events_session')).not.toBe(old);
    expect((await member.open('/me')).path).toBe('/me');
  });

  it('ends here by signing out, or on all devices', async () => {
    const [here, phone, laptop] = await Promise.all([1, 2, 3].map(() => group.person('leaver')));
    await (await here.open('/me')).press('Sign out');
    expect([here.cookies.size, (await phone.open('/me')).path]).toEqual([0, '/me']);
    await phone.press('Sign out on all devices');
    expect((await laptop.open('/me')).path).toContain('/sign-in');
  });

  it.each([
    { origin: 'https://example.net' },
    { origin: 'null' },
    { origin: undefined, 'sec-fetch-site': 'same-site' },
  ])('takes no form with %j', async (headers) => {
    const [event, member] = [await group.meetup(), await group.person('target')];
    const { status, text } = await member.request(`${event.page}/join`, {}, headers);
    expect([status, await membersOf(event)]).toEqual([403, []]);
    expect(text).toContain('another site');
  });

  it('keeps personal pages out of caches, and public pages free of anything personal', async () => {
    const event = await group.meetup({}, { joiners: ['private'] });
    const member = await group.person('private');
    for (const path of ['/', event.page, '/me'])
      expect((await member.open(path)).headers['cache-control']).toBe('private, no-store');
    const visitor = await group.visitor().open(event.page);
    expect(visitor.headers).toMatchObject({ 'cache-control': 'no-cache', vary: 'Cookie' });
    expect(visitor.html).not.toMatch(/private|You have a seat/);
    expect((await member.open('/embed')).html).toBe((await visitor.open('/embed')).html);
  });
});
