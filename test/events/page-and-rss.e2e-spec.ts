import { SaxesParser } from 'saxes';
import { badFieldsOf, EVENT, nextPath } from '../support/client';
import { type Service, Site } from '../support/site';

let site: Site;
let api: Service;
beforeAll(async () => {
  site = await Site.create();
  api = await site.start({
    EVENT_PAGE_URL: 'https://example.org/events/{id}?a=1&b=2',
    CALENDAR_NAME: 'R & D',
  });
});

/** Reads the items with a strict XML parser, which throws at anything that is not well-formed. */
function itemsOf(xml: string) {
  const items: Record<string, string>[] = [];
  let name = '';
  const parser = new SaxesParser();
  parser.on('opentag', (tag) => (name = tag.name) === 'item' && items.push({}));
  parser.on('text', (text) => items.length > 0 && text.trim() && (items[items.length - 1][name] = text));
  parser.write(xml).close();
  return items;
}

const unfolded = (calendar: string) => calendar.replaceAll('\r\n ', '');
const pageOf = ({ id }) => `https://example.org/events/${id}?a=1&b=2`;

it('gives an event links.page in every answer, and takes its ETag back', async () => {
  const { body: event, headers } = await api.post('/api/events', EVENT);
  expect(event.links.page).toBe(pageOf(event));
  expect(await api.read('/api/events?sort=-id&limit=1')).toEqual([event]);
  expect(await api.put(event.links.self, event, { 'if-match': headers.etag })).toMatchObject({
    status: 200,
    body: event,
  });
});

it('points a calendar entry with no url to the page, which an import does not store', async () => {
  const [bare, linked] = [await api.createEvent(), await api.createEvent({ url: 'https://example.com/own' })];
  const calendar = await api.read(`${bare.links.self}.ics`);
  expect(unfolded(calendar)).toContain(`\r\nURL:${pageOf(bare)}\r\n`);
  expect(await api.read(`${linked.links.self}.ics`)).not.toContain('example.org');
  expect((await api.import(calendar, 'text/calendar')).body).toMatchObject({ unchanged: 1, updated: 0 });
});

it('writes RSS in which users’ text stays text', async () => {
  const event = await api.createEvent({
    title: 'Vec<T> & friends ]]>',
    description: '<script>x</script>\nbell\x07\uffff',
    location: 'Attic',
    status: 'cancelled',
    statusNote: 'Storm',
    tags: ['<b>'],
  });
  const { text, headers } = await api.get('/api/events.rss?status=cancelled', { accept: 'text/xml' });
  expect(headers['content-type']).toBe('application/rss+xml; charset=utf-8');
  expect(text).toContain('<title>R &amp; D</title>');
  expect(itemsOf(text)).toEqual([
    {
      title: 'Cancelled: Vec<T> & friends ]]>',
      link: pageOf(event),
      description: expect.stringMatching(
        /^<p>Saturday,? 31 October 2020<\/p><p>Attic<\/p><p>Storm<\/p><p>&lt;script&gt;x&lt;\/script&gt;<br>bell<\/p>$/,
      ),
      guid: event.uid,
      pubDate: new Date(event.createdAt).toUTCString(),
      category: '<b>',
    },
  ]);
  expect((await api.get('/api/events.rss?status=cancelled', { 'if-none-match': headers.etag })).status).toBe(
    304,
  );
});

it('has the 50 newest in RSS, unless the query says otherwise', async () => {
  const titles = Array.from({ length: 51 }, (_, index) => `Evening number ${index}`);
  await api.import(
    titles.map((title) => ({ ...EVENT, title, tags: ['many'] })),
    'application/json',
  );
  const titlesAt = async (path) => itemsOf(await api.read(path)).map(({ title }) => title);
  expect(await titlesAt('/api/events.rss')).toEqual(titles.slice(1).reverse());
  expect(await titlesAt(nextPath((await api.get('/events.rss?tag=many')).headers))).toEqual([titles[0]]);
  expect(await titlesAt('/api/events.rss?tag=many&sort=id&limit=2')).toEqual(titles.slice(0, 2));
  expect(await titlesAt('/api/events.rss?tag=none')).toEqual([]);
  expect(badFieldsOf(await api.get('/api/events.rss?limit=0&sort=up'))?.sort()).toEqual(['limit', 'sort']);
});

it('completes a page that is a path with PUBLIC_URL, or in feeds with the address that was asked', async () => {
  const { id, links } = await api.createEvent();
  const [local, published] = [
    await site.start({ EVENT_PAGE_URL: '/e/{id}' }),
    await site.start({ EVENT_PAGE_URL: '/e/{id}', PUBLIC_URL: 'https://example.org/group' }),
  ];
  expect((await published.read(links.self)).links.page).toBe(`https://example.org/group/e/${id}`);
  expect((await local.read(links.self)).links.page).toBe(`/e/${id}`);
  expect(itemsOf(await local.read('/api/events.rss'))[0].link).toBe(`${local.url}/e/${id}`);
  expect(await local.read(`${links.self}.ics`)).toContain(`URL:${local.url}/e/${id}\r\n`);
});

it('links RSS to the url, or else to the API, where there are no pages', async () => {
  const [bare] = [await api.createEvent(), await api.createEvent({ url: 'https://example.com/a b' })];
  const plain = await site.start();
  expect((await plain.read(bare.links.self)).links).not.toHaveProperty('page');
  expect(itemsOf(await plain.read('/api/events.rss?limit=2')).map(({ link }) => link)).toEqual([
    'https://example.com/a%20b',
    plain.url + bare.links.self,
  ]);
});

it.each(['https://example.org/events', 'example.org/{id}', '//example.org/{id}', 'javascript:{id}'])(
  'does not start with EVENT_PAGE_URL=%s',
  (EVENT_PAGE_URL) => expect(site.settings({ EVENT_PAGE_URL })).rejects.toThrow('with {id} in it'),
);
