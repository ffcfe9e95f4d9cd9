import { gzipSync } from 'node:zlib';
import { startServer } from '../outbound/loopback-server';
import { type Service, Site, startService } from '../support/site';
import { eventually } from '../support/waiting';
import { MEETUP } from './group';
import { Visitor } from './visitor';

const HOSTILE = '"></script><img src=x onerror=alert(1)>';

describe('a site without signing in', () => {
  let api: Service;
  const open = (path: string) => new Visitor(api).open(path);
  const pageOf = async (fields) => open(`/e/${(await api.createEvent({ ...MEETUP, ...fields })).id}`);

  beforeAll(async () => {
    const site = await Site.create({ SITE: 'on', CALENDAR_NAME: 'Rust Vienna', OUTBOUND_ALLOW: '127.0.0.1' });
    const about = Buffer.from('\ufeff# Über uns\r\n\r\nBe **kind**.\r\n\r\n## Imprint', 'utf16le');
    api = await site.start({
      SITE_ABOUT_FILE: site.write('about.md', about),
      SITE_CSS_FILE: site.write('own.css', '\ufeff:root { --accent: teal }'),
    });
  });

  it('says so when nothing is planned', async () => {
    const home = await open('/');
    expect(home.textsOf('h1')).toEqual(['Rust Vienna']);
    expect(home.text).toContain('Nothing is planned yet');
    expect(home.html).toContain('/api/events.ics');
    expect(home.html).toContain('/api/events.rss');
  });

  it('lists what is coming up, and filters it by words, tags and period', async () => {
    await api.createEvent({
      ...MEETUP,
      title: 'Later',
      date: '2132-01-01',
      endDate: null,
      status: 'cancelled',
    });
    await api.createEvent({ ...MEETUP, title: 'Sooner', capacity: 40, tags: ['C++'] });
    await api.createEvent({ title: 'Gone' });
    const home = await open('/');
    expect(home.textsOf('h3')).toEqual(['Sooner', 'Later']);
    expect(home.text).toMatch(
      /16 Jan 2131 Tuesday 18:30 – 21:00 · Europe\/Vienna Sooner Room 1 40 seats left.*Later Room 1 Cancelled/,
    );
    expect((await home.follow('C++')).textsOf('h3')).toEqual(['Sooner']);
    expect((await open('/?q=later')).textsOf('h3')).toEqual(['Later']);
    expect((await open('/?q=nowhere')).text).toContain('No events match');
    expect((await (await open('/')).follow('Past')).textsOf('h3')).toEqual(['Gone']);
    expect((await open('/embed?tag=c%2B%2B')).textsOf('h3')).toEqual(['Sooner']);
  });

  it('leads to more pages, and keeps the filters', async () => {
    for (let number = 1; number <= 21; number++)
      await api.createEvent({ ...MEETUP, title: `Talk ${number}`, tags: ['Many'] });
    const list = await open('/?tag=Many');
    expect(list.textsOf('h3')).toHaveLength(20);
    expect((await list.follow('More events')).textsOf('h3')).toEqual(['Talk 21']);
  });

  it('shows a change at once, although it keeps rendered pages', async () => {
    const event = await api.createEvent({ ...MEETUP, title: 'Draft title', tags: ['Fresh'] });
    const titles = async () => [
      ...(await open(`/e/${event.id}`)).textsOf('h1'),
      ...(await open('/?tag=Fresh')).textsOf('h3'),
    ];
    expect(await titles()).toEqual(['Draft title', 'Draft title']);
    await api.patch(event.links.self, { title: 'Final title' });
    expect(await titles()).toEqual(['Final title', 'Final title']);
  });

  it('describes an event to people, chats and search engines', async () => {
    const imageUrl = 'https://images.example.org/crab.png';
    const { page, text, path } = await pageOf({ imageUrl, url: 'https://example.org/rust', capacity: 5 });
    expect(text).toMatch(
      /Tuesday, 16 January 2131 18:30 – 21:00 · Europe\/Vienna Add to calendar Room 1 example.org 5 seats left/,
    );
    const meta = (name: string) => page.querySelector(`meta[property="og:${name}"]`)?.getAttribute('content');
    expect([meta('title'), meta('url'), meta('image')]).toEqual(['Rust night', api.url + path, imageUrl]);
    expect(page.querySelector('link[rel=canonical]')?.getAttribute('href')).toBe(api.url + path);
    expect(page.querySelector('img')?.attributes).toMatchObject({
      src: imageUrl,
      referrerpolicy: 'no-referrer',
    });
    expect(JSON.parse(page.querySelector('script')?.rawText ?? '')).toMatchObject({
      '@type': 'Event',
      startDate: '2131-01-16T17:30:00.000Z',
      location: { name: 'Room 1' },
    });
  });

  it.each([
    [{ date: '2131-01-16', endDate: '2131-01-18' }, 'All day · until Thu, 18 Jan 2131'],
    [{ date: '2131-01-16T17:30:00Z', endDate: null }, '18:30 · Europe/Vienna'],
    [{ date: '2131-01-16T18:30-05:00', endDate: null, timeZone: null }, '18:30 · UTC-05:00'],
    [{ endDate: '2131-01-17T02:00', timeZone: null }, '18:30 – Wed, 17 Jan 2131, 02:00'],
  ])('writes the time of %j', async (fields, expected) => {
    expect((await pageOf(fields)).textsOf('.fact .under .muted')).toEqual([expected]);
  });

  it('says why an event is cancelled, or that it is over', async () => {
    expect((await pageOf({ status: 'cancelled', statusNote: 'Snow' })).text).toContain(
      'This event is cancelled Snow',
    );
    expect((await pageOf({ date: '2020-01-01', endDate: null })).text).toContain('This event is over');
  });

  it('links the other dates of a series', async () => {
    const { body: series } = await api.post('/api/series', { ...MEETUP, repeat: 'FREQ=WEEKLY;COUNT=3' });
    const [, second] = await api.read(series.links.events);
    expect((await open(`/e/${second.id}`)).textsOf('aside li')).toEqual([
      'Tue, 16 Jan 2131',
      'Tue, 30 Jan 2131',
    ]);
  });

  it('leads to the own page of an event from a source', async () => {
    const calendar =
      'BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\nSUMMARY:Friends\nDTSTART:21310116T180000Z\nURL:https://friends.example.org/1\nEND:VEVENT\nEND:VCALENDAR';
    const { url } = await startServer((_request, response) => response.end(calendar));
    await api.post('/api/sources', { url });
    const event = await eventually(async () => (await api.read('/api/events?q=Friends'))[0]);
    const { page } = await open(`/e/${event.id}`);
    expect(page.querySelector('a.primary')?.getAttribute('href')).toBe('https://friends.example.org/1');
  });

  it('shows Markdown, without HTML, images or scripts', async () => {
    const description =
      '# Plan\n**Talks** and *pizza*\nat https://example.org/a%20b\n\n![x](https://example.org/x.png) <b>hi</b> [go](javascript:alert(1))';
    const prose = (await pageOf({ description })).page.querySelector('.prose');
    expect(prose?.querySelectorAll('*').map(({ rawTagName }) => rawTagName)).toEqual([
      'h3',
      'p',
      'strong',
      'em',
      'br',
      'a',
      'p',
      'a',
    ]);
    expect(prose?.querySelectorAll('a').map(({ attributes }) => attributes.href)).toEqual([
      'https://example.org/a%20b',
      'https://example.org/x.png',
    ]);
    expect(prose?.text).toContain('<b>hi</b> [go](javascript:alert(1))');
  });

  it.each([
    '2*3*4 and (a+b)*c*d',
    'call __init__ in snake_case_names',
    'C:\\*.txt and \\\\server',
    'Q&amp;A &copy;',
    '[1]: notes',
    'see main.rs and README.md',
    'Agenda\n=====',
  ])('shows the plain text %j as it was typed', async (description) => {
    const prose = (await pageOf({ description })).page.querySelector('.prose');
    expect(prose?.text.replace(/\n+/g, '\n').trim()).toBe(description);
    expect(prose?.querySelectorAll('*:not(p):not(br)')).toEqual([]);
  });

  it('links an address that starts with www', async () => {
    const { page } = await pageOf({ description: 'See www.example.org/talks, not example.org.' });
    expect(page.querySelectorAll('.prose a').map(({ attributes }) => attributes.href)).toEqual([
      'http://www.example.org/talks',
    ]);
  });

  it('keeps the numbers of a list, and makes no code of an indented line', async () => {
    const { page } = await pageOf({ description: '    indented\n\n3. Mai\n7. Juni' });
    expect(page.querySelectorAll('.prose li').map(({ attributes }) => attributes.value)).toEqual(['3', '7']);
    expect(page.querySelector('.prose p')?.text).toBe('indented');
  });

  it('keeps text as text in elements, attributes and JSON-LD', async () => {
    const fields = {
      title: HOSTILE,
      description: HOSTILE,
      location: HOSTILE,
      statusNote: HOSTILE,
      tags: [HOSTILE],
    };
    const event = await pageOf({ ...fields, url: `https://example.org/${HOSTILE}` });
    expect(event.textsOf('h1')).toEqual([HOSTILE]);
    expect(JSON.parse(event.page.querySelector('script')?.rawText ?? '').name).toBe(HOSTILE);
    for (const { html } of [event, await open(`/?q=${encodeURIComponent(HOSTILE)}`)])
      expect(html).not.toContain('<img');
  });

  it('allows no script, and lets only /embed be framed', async () => {
    const policyOf = async (path: string) => (await open(path)).headers['content-security-policy'];
    expect(await policyOf('/')).toMatch(/^default-src 'none';.*frame-ancestors 'none'$/);
    expect(await policyOf('/')).not.toMatch(/script-src|unsafe/);
    expect(await policyOf('/embed')).not.toContain('frame-ancestors');
  });

  it('has the about page and the styles of the group, in whatever encoding they were saved', async () => {
    const about = await open('/about');
    expect(about.textsOf('main :is(h1, strong, h2)')).toEqual(['Über uns', 'kind', 'Imprint']);
    const styles = await api.read(
      about.page.querySelector('link[rel=stylesheet]')?.getAttribute('href') ?? '',
    );
    expect(styles).toMatch(/\n:root \{ --accent: teal \}$/);
    expect(gzipSync(styles).length + gzipSync((await pageOf({})).html).length).toBeLessThan(30_000);
  });

  it('has a sitemap and robots.txt', async () => {
    const { path } = await pageOf({});
    expect(await api.read('/sitemap.xml')).toContain(`<loc>${api.url}${path}</loc>`);
    expect(await api.read('/robots.txt')).toContain(`Sitemap: ${api.url}/sitemap.xml`);
  });

  it.each([
    ['/e/999999', 404],
    ['/e/abc', 400],
    ['/no/such/page', 404],
    ['/embed?cursor=x', 400],
    ['/sign-in', 404],
    ['/manage', 404],
    ['/me', 404],
  ])('answers %s with a page and %d', async (path, status) => {
    const page = await open(path);
    expect([page.status, page.headers['content-type']]).toEqual([status, 'text/html; charset=utf-8']);
    expect(page.textsOf('h1')).toHaveLength(1);
  });

  it('takes no form, even though the API is open', async () => {
    const event = await pageOf({});
    expect(event.page.querySelectorAll('form')).toEqual([]);
    expect((await event.open(`${event.path}/delete`, {})).status).toBe(404);
  });

  it('leaves the errors of the API as JSON, and moves Swagger UI', async () => {
    expect((await open('/api/nothing')).headers['content-type']).toContain('json');
    expect(await api.read('/swagger')).toContain('"swagger/ui/swagger-ui.css"');
    expect(await api.read('/swagger/')).toContain('"ui/swagger-ui.css"');
  });

  it('widens the limits on titles and descriptions, and links to its pages', async () => {
    const event = await api.createEvent({ title: 'Go', description: 'x'.repeat(20_000) });
    expect(event.links.page).toBe(`/e/${event.id}`);
  });
});

it('is off by default', async () => {
  const api = await startService();
  const event = await api.createEvent();
  expect(event.links.page).toBeUndefined();
  for (const path of ['/', '/swagger']) expect(await api.read(path)).toContain('SwaggerUIBundle');
  expect((await api.get(`/e/${event.id}`, { accept: 'text/html' })).body.error).toBe('not found');
});

it('follows the path of PUBLIC_URL, LOCALE, the wording and limits that are set', async () => {
  const site = await Site.create({
    SITE: 'on',
    PUBLIC_URL: 'https://example.org/rust',
    LOCALE: 'de',
    TITLE_MIN_LENGTH: '3',
  });
  const api = await site.start({
    WORDING_FILE: site.write('de.json', '{ "site.addToCalendar": "In den Kalender" }'),
  });
  expect((await api.post('/api/events', { ...MEETUP, title: 'Go' })).status).toBe(400);
  expect((await api.createEvent({ ...MEETUP, tags: ['Rust'] })).links.page).toBe(
    'https://example.org/rust/e/1',
  );
  const { page, text } = await new Visitor(api).open('/e/1');
  expect(page.querySelector('html')?.getAttribute('lang')).toBe('de');
  expect(text).toMatch(/Dienstag, 16\. Januar 2131.*In den Kalender/);
  const paths = page.querySelectorAll('[href^="/"]').map(({ attributes }) => attributes.href);
  expect(new Set(paths.map((path) => path.slice(0, 6)))).toEqual(new Set(['/rust/']));
});
