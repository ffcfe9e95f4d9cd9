// With SCREENSHOTS=FOLDER, this also saves a picture of every page and state.
import AxeBuilder from '@axe-core/playwright';
import { join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { type Sandbox, startSandbox } from '../../src';
import { startServer } from '../outbound/loopback-server';
import { MEETUP, SIGNUP } from '../site/group';
import { onCleanup } from '../support/cleanup';
import { Client } from '../support/client';
import { eventually } from '../support/waiting';
import { openPage } from './chromium';

const PHONE = { width: 360, height: 740 };
const DESKTOP = { width: 1200, height: 800 };
const RULES = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];
const IMAGE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="1600" height="900"><path d="M0 0h1600v900H0z" fill="#123"/><circle cx="800" cy="450" r="260" fill="#f83"/></svg>';

let sandbox: Sandbox;
let api: Client;
let browser: Browser;

beforeAll(async () => {
  const SITE_ABOUT_FILE = join(__dirname, '../../docs/meetup.md');
  sandbox = await startSandbox({ settings: { LOG_LEVEL: 'error', SITE_ABOUT_FILE } });
  onCleanup(() => sandbox.stop());
  api = new Client(sandbox.url);
  browser = (await openPage()).page.context().browser() as Browser;
});

beforeEach(() => sandbox.reset());

async function newPage(options: BrowserContextOptions) {
  const context = await browser.newContext({ baseURL: sandbox.url, ...options });
  onCleanup(() => context.close());
  context.setDefaultTimeout(20_000);
  return context.newPage();
}

const tokenOf = async (user: string) => (await api.post('/sandbox/tokens', { user })).body.token;
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).first().click();

async function linkMailedTo(user: string) {
  const mail = await eventually(async () => (await api.read(`/sandbox/mail?to=${user}@example.com`))[0]);
  return /http\S+key=\w+/.exec(mail.text)?.[0] as string;
}

describe.each([
  ['a phone without scripts', { viewport: PHONE, javaScriptEnabled: false }],
  ['a desktop with scripts', { viewport: DESKTOP }],
])('on %s', (_name, options) => {
  it('an organiser publishes an event, a stranger joins by keyboard, and is ticked in', async () => {
    const organiser = await newPage(options);
    await organiser.goto('/manage');
    await organiser.getByLabel('E-mail address').fill('admin@example.com');
    await press(organiser, 'E-mail me a link');
    await organiser.goto(await linkMailedTo('admin'));
    await press(organiser, 'Sign in');
    await follow(organiser, 'New event');
    await organiser.getByLabel('Title').fill('Go night');
    await organiser.getByLabel('Day', { exact: true }).fill('2131-01-09');
    await organiser.getByLabel('Starts at').fill('18:30');
    await press(organiser, 'Add a question');
    await organiser.getByLabel('Question', { exact: true }).fill('Pizza');
    await organiser.getByLabel('Answer', { exact: true }).selectOption('choice');
    await organiser.getByLabel('Choices', { exact: true }).fill('Plain\nVegan');
    await organiser.getByLabel('Title').press('Enter');
    await organiser.getByText('This is a draft').waitFor();
    await press(organiser, 'Publish');
    await organiser.getByText('It is published').waitFor();

    const stranger = await newPage(options);
    await stranger.goto(organiser.url());
    await stranger.getByLabel('Name').focus();
    for (const text of ['Sam Doe', 'sam@example.com', 'V']) {
      await stranger.keyboard.type(text);
      await stranger.keyboard.press('Tab');
    }
    await stranger.keyboard.press('Enter');
    await stranger.getByText('No seat is held for you').waitFor();
    await stranger.goto(await linkMailedTo('sam'));
    await press(stranger, 'Sign in and join');
    await stranger.getByRole('heading', { name: 'You have a seat' }).waitFor();

    await follow(organiser, 'Door list');
    await press(organiser, 'Tick in Sam Doe');
    await organiser.getByText('1 arrived').waitFor();
    expect(await organiser.locator('main').innerText()).toContain('Vegan');
  });
});

it('saves an untouched form as no change', async () => {
  const admin = api.as(await tokenOf('admin'));
  const odd = {
    date: '2131-01-16T17:30:15Z',
    description: '\nOne\r\nTwo\n',
    location: 'Hall\nFloor 2',
    joinFrom: '2130-12-01T10:00',
  };
  const event = await admin.createEvent({ ...MEETUP, ...odd });
  await admin.put(`${event.links.self}/signup`, SIGNUP);
  const page = await newPage({});
  await page
    .context()
    .addCookies([{ name: 'events_session', value: await tokenOf('admin'), url: sandbox.url }]);
  await page.goto(`/e/${event.id}/edit`);
  await press(page, 'Save changes');
  expect(await page.getByRole('status').innerText()).toBe('Nothing was changed.');
});

it('leaves no draft after Preview, Back and Publish', async () => {
  const token = await tokenOf('admin');
  const drafts = await api.as(token).read('/api/drafts');
  const page = await newPage({});
  await page.context().addCookies([{ name: 'events_session', value: token, url: sandbox.url }]);
  await page.goto('/manage/new');
  await page.getByLabel('Title').fill('Go night');
  await page.getByLabel('Day', { exact: true }).fill('2131-01-09');
  await press(page, 'Preview');
  await page.getByText('This is a draft').waitFor();
  await page.goBack();
  await press(page, 'Publish');
  await page.getByText('It is published').waitFor();
  expect(await api.as(token).read('/api/drafts')).toEqual(drafts);
});

it('shows only /embed in a frame of another site', async () => {
  const frames = ['/embed', '/'].map((path) => `<iframe src="${sandbox.url}${path}"></iframe>`).join('');
  const other = await startServer((_request, response) =>
    response.setHeader('content-type', 'text/html').end(frames),
  );
  const page = await newPage({});
  await page.goto(other.url);
  const counts = await Promise.all(
    page
      .mainFrame()
      .childFrames()
      .map((frame) => frame.locator('article').count()),
  );
  expect(counts.map((count) => count > 0)).toEqual([true, false]);
});

type State = [name: string, user: string, path: string, act?: (page: Page) => Promise<unknown>];

/** Adds what the sample group lacks, and lists every page in each of its states. */
async function allStates(): Promise<State[]> {
  const [admin, member] = [api.as(await tokenOf('admin')), api.as(await tokenOf('guest'))];
  const images = await startServer((_request, response) =>
    response.setHeader('content-type', 'image/svg+xml').end(IMAGE),
  );
  const long = await admin.createEvent({
    ...{
      ...MEETUP,
      title: `A long title ${'W'.repeat(87)}`,
      location: 'Somewhere far away '.repeat(15),
      capacity: 30,
    },
    description: `# Plan\n\n| Time | Talk |\n|--|--:|\n| 19:00 | Types |\n\n> Bring **a laptop**\n\n\`\`\`\n${'cargo run '.repeat(20)}\n\`\`\`\n\nhttps://example.org/${'x'.repeat(200)}`,
    ...{ imageUrl: images.url, url: 'https://example.org/more', tags: ['T'.repeat(40)] },
  });
  const page = `/e/${long.id}`;
  await admin.put(`${long.links.self}/signup`, SIGNUP);
  const { body: guest } = await member.post(long.links.members, { answers: { diet: 'vegan', rules: true } });
  await member.post('/api/events/2/members');
  await member.patch('/api/me', { following: true });
  await admin.post('/api/sources', { url: images.url });
  const { body: draft } = await admin.post('/api/drafts', {
    ...MEETUP,
    repeat: 'FREQ=MONTHLY;BYDAY=3TU',
    signup: SIGNUP,
  });
  const rude = await api.as(await tokenOf('rude')).read('/api/me');
  await admin.patch(`/api/people/${rude.id}`, { standing: 'suspended' });
  const [date] = await api.read('/api/series/1/events');
  const join = async (on: Page, email: string) => {
    await on.getByLabel('Name').fill('Sam Doe');
    await on.getByLabel('E-mail address').fill(email);
    await on.getByLabel('I accept the rules').check();
    await press(on, 'Join');
  };
  const openAll = async (on: Page) => {
    for (const summary of await on.locator('summary').all()) await summary.click();
  };
  const plain = (user: string, paths: Record<string, string>) =>
    Object.entries(paths).map(([name, path]): State => [name, user, path]);
  return [
    ...plain('', {
      list: '/',
      past: '/?when=past',
      'no-match': '/?q=nothing&tag=Talks',
      embed: '/embed',
      about: '/about',
      missing: '/e/999',
    }),
    ...plain('', {
      open: '/e/1',
      full: '/e/2',
      'not-yet': '/e/4',
      cancelled: '/e/5',
      over: '/e/6',
      series: `/e/${date.id}`,
      long: page,
    }),
    ...plain('', { 'sign-in': '/sign-in', code: '/sign-in/code', 'old-link': '/sign-in/link?key=x' }),
    ['join-refused', '', page, (on) => join(on, 'sam@example')],
    ['mail-sent', '', page, (on) => join(on, 'kim@example.com')],
    [
      'confirm',
      '',
      page,
      async (on) => (await join(on, 'sam@example.com'), on.goto(await linkMailedTo('sam'))),
    ],
    ['seat', 'guest', page, openAll],
    ...plain('guest', {
      waiting: '/e/2',
      me: '/me',
      erase: '/me/erase',
      forbidden: '/manage/people',
      'manage-empty': '/manage',
    }),
    ...plain('newcomer', { 'me-empty': '/me' }),
    ...plain('rude', { suspended: '/me' }),
    ...plain('admin', {
      manage: '/manage',
      new: '/manage/new',
      edit: `${page}/edit`,
      'edit-series': '/manage/series/1',
      tools: `/e/${date.id}`,
    }),
    ...plain('admin', {
      preview: `/manage/drafts/${draft.id}/preview`,
      'draft-delete': `/manage/drafts/${draft.id}/delete`,
      'end-series': '/manage/series/1/delete',
    }),
    ...plain(
      'admin',
      Object.fromEntries(
        ['cancel', 'schedule', 'delete', 'message', 'announce'].map((name) => [name, `/e/1/${name}`]),
      ),
    ),
    ...plain('admin', {
      door: '/e/2/door',
      'door-empty': '/e/4/door',
      remove: `${page}/members/${guest.id}/remove`,
    }),
    ...plain('admin', {
      people: '/manage/people',
      suspend: `/manage/people/${guest.id}/suspend`,
      calendars: '/manage/calendars',
    }),
    [
      'session-ended',
      'admin',
      '/e/1/edit',
      async (on) => (await on.context().clearCookies(), await press(on, 'Save changes'), openAll(on)),
    ],
    ['preview-unsaved', 'admin', '/manage/new?copy=1', (on) => press(on, 'Preview')],
    ['door-open', 'admin', `${page}/door`, openAll],
    [
      'edit-refused',
      'admin',
      '/e/1/edit',
      async (on) => (await on.getByLabel('Ends at').fill('06:00'), press(on, 'Save changes')),
    ],
  ];
}

it.each([
  ['phone-light', { viewport: PHONE }],
  ['desktop-dark', { viewport: DESKTOP, colorScheme: 'dark' }],
] as const)(
  'has no violation, overflow or blocked content on any page: %s',
  async (look, options) => {
    const page = await newPage(options);
    const faults: string[] = [];
    page.on(
      'console',
      (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
    );
    for (const [name, user, path, act] of await allStates()) {
      await page.context().clearCookies();
      if (user)
        await page
          .context()
          .addCookies([{ name: 'events_session', value: await tokenOf(user), url: sandbox.url }]);
      const status = (await page.goto(path))?.status();
      await act?.(page);
      await page.waitForLoadState();
      if (status !== ({ missing: 404, forbidden: 403, 'old-link': 410 }[name] ?? 200))
        faults.push(`${name}: status ${status}`);
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${look}-${name}.png`), fullPage: true });
      const { violations } = await new AxeBuilder({ page }).withTags(RULES).setLegacyMode().analyze();
      faults.push(...violations.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0].html}`));
      if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
        faults.push(`${name}: scrolls sideways`);
    }
    expect(faults).toEqual([]);
  },
  600_000,
);
