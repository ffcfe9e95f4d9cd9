import { readdirSync } from 'node:fs';
import { type MailServer, startMailServer } from '../mail/mail-server';
import { type Client, EVENT } from '../support/client';
import { OPENAPI } from '../support/openapi-check';
import { type Service, startService } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { adminOnly, anyToken, CALLERS, ownerOnly, PUBLIC } from './callers';
import { routesOf } from './routes';
import { mailLinkFor } from './rights-of-mail';

const MEMBERS_ONLY = [401, 403, 200, 200, 403, 200];

/** The status that each of CALLERS gets, and the body to send. Every route needs a row. */
const RIGHTS: Record<string, [statuses: number[], body?: (unique: string, around?: object) => unknown]> = {
  'GET /': [PUBLIC],
  'GET /health': [PUBLIC],
  'GET /swagger': [PUBLIC],
  'GET /swagger/v1/swagger.json': [PUBLIC],
  'GET /swagger/ui/:file': [PUBLIC],
  'GET /api/events': [PUBLIC],
  'GET /api/events.ics': [PUBLIC],
  'GET /api/events.csv': [PUBLIC],
  'GET /api/events.rss': [PUBLIC],
  'POST /api/events': [anyToken(201), () => EVENT],
  'GET /api/events/:id': [PUBLIC],
  'GET /api/events/:id.ics': [PUBLIC],
  'PUT /api/events/:id': [ownerOnly(200), () => EVENT],
  'PATCH /api/events/:id': [ownerOnly(200), () => ({ capacity: 5 })],
  'DELETE /api/events/:id': [ownerOnly(204)],
  'GET /api/events/:id/tags': [PUBLIC],
  'PUT /api/events/:id/tags/:tagId': [ownerOnly(204)],
  'DELETE /api/events/:id/tags/:tagId': [ownerOnly(204)],
  'GET /api/tags': [PUBLIC],
  'POST /api/tags': [anyToken(201), (name) => ({ name })],
  'GET /api/tags/:id': [PUBLIC],
  'PATCH /api/tags/:id': [adminOnly(200), (name) => ({ name })],
  'DELETE /api/tags/:id': [adminOnly(204)],
  'GET /api/tags/:id/events': [PUBLIC],
  'POST /api/events/:id/members': [[401, 201, 200, 200, 201, 201]],
  'GET /api/events/:id/members': [MEMBERS_ONLY],
  'DELETE /api/events/:id/members': [[401, 403, 204, 409, 403, 403]],
  'GET /api/events/:id/members/:memberId': [MEMBERS_ONLY],
  'DELETE /api/events/:id/members/:memberId': [ownerOnly(204)],
  'GET /api/changes': [PUBLIC],
  'GET /api/me': [anyToken(200)],
  'GET /api/me/events': [anyToken(200)],
  'DELETE /api/me': [anyToken(204)],
  'POST /api/imports': [anyToken(200), () => [EVENT]],
  'GET /api/events/:id/members.csv': [ownerOnly(200)],
  'GET /api/events/:id/members/me': [[401, 404, 200, 200, 404, 404]],
  'PATCH /api/events/:id/members/:memberId': [ownerOnly(200), () => ({ role: 'organiser' })],
  'DELETE /api/me/tokens': [anyToken(204)],
  'POST /api/me/calendar': [anyToken(201)],
  'DELETE /api/me/calendar': [anyToken(204)],
  'GET /api/calendars/:key.ics': [PUBLIC],
};

// A module may keep its rows in a file of its own.
for (const file of readdirSync(__dirname).filter((name) => name.startsWith('rights-of-')))
  Object.assign(RIGHTS, ...Object.values(jest.requireActual<object>(`./${file}`)));

let api: Service;
let mail: MailServer;
let people: Record<string, Client>;
let uniques = 0;
beforeAll(async () => {
  mail = await startMailServer();
  const signingIn = { ...mail.env, SIGN_IN: 'email', WHO_MAY_CREATE: 'anyone' };
  api = await startService({ AUTH_SECRET, RATE_LIMIT: '0', ...signingIn });
  await castPeople();
});

async function castPeople() {
  people = { nobody: api };
  for (const name of [...CALLERS.slice(1), 'anotherMember'])
    people[name] = await signIn(api, `${name}${uniques++}`, { admin: name === 'admin' });
  await people.otherOwner.createEvent();
}

const mayRevoke = (pattern: string) => pattern.endsWith('/tokens') || pattern === '/api/people/:id';

/** The route without the names of its parameters. */
const shapeOf = (route: string) => route.replace(/:\w+/g, ':');

/** The owner makes one, or else the admin, with the body from the collection's own row. */
async function createIn(pattern: string, path: string) {
  const route = Object.keys(RIGHTS).find((one) => shapeOf(one) === `POST ${shapeOf(pattern)}`);
  if (!route) throw new Error(`no POST ${pattern} makes what the route's path names`);
  const [statuses, body] = RIGHTS[route];
  const maker = statuses[CALLERS.indexOf('owner')] === 403 ? people.admin : people.owner;
  return (await maker.post(path, body?.(`name ${uniques++}`))).body.id;
}

async function secretAddressFor(pattern: string, eventId: number) {
  if (pattern.includes('calendars')) return (await people.member.post('/api/me/calendar')).body.url;
  return mailLinkFor(pattern, api, (await people.member.read('/api/me')).id, eventId);
}

/** A fresh event with a tag and two members, and the route's path to it. */
async function stage(pattern: string) {
  if (mayRevoke(pattern)) await castPeople();
  const { id, links } = await people.owner.createEvent({ tags: [`tag ${uniques++}`] });
  const [[tag], { body: member }] = await Promise.all([
    api.read(links.tags),
    people.anotherMember.post(links.members),
    people.member.post(links.members),
  ]);
  // A parameter's value follows from the path before it, whatever the parameter is called.
  const staged = {
    '/api/events/': id,
    '/api/events/:/tags/': tag.id,
    '/api/events/:/members/': member.id,
    '/api/people/': member.id,
    '/swagger/ui/': 'swagger-ui.css',
  };
  let path = '';
  let end = 0;
  for (const { 0: name, index } of pattern.matchAll(/:\w+/g)) {
    const before = pattern.slice(0, index);
    path += pattern.slice(end, index);
    if (name === ':key') path += /(\d+-)?\w{48}/.exec(await secretAddressFor(pattern, id))?.[0];
    else path += staged[shapeOf(before)] ?? (await createIn(before.slice(0, -1), path.slice(0, -1)));
    end = index + name.length;
  }
  return path + pattern.slice(end);
}

it('has a row, and a summary in OpenAPI, for every route of the running application', () => {
  expect(routesOf(api).map(shapeOf).sort()).toEqual(Object.keys(RIGHTS).map(shapeOf).sort());
  const undocumented = Object.keys(RIGHTS).filter((route) => {
    const [method, path] = route.split(' ');
    return !OPENAPI.paths[path.replace(/:(\w+)/g, '{$1}')]?.[method.toLowerCase()]?.summary;
  });
  expect(undocumented.sort()).toEqual(['GET /swagger', 'GET /swagger/ui/:file']);
});

it.each(Object.entries(RIGHTS))('guards %s in every spelling', async (route, [statuses, body]) => {
  const [method, pattern] = route.split(' ');
  const spellings: [string, (path: string) => string][] = [
    [method, (path) => path],
    [
      method,
      (path) =>
        path
          .replace(/^\/api(?=\/(events|tags))/, '')
          .toUpperCase()
          .replace(/(?<!^\/)$/, '/'),
    ],
  ];
  if (method === 'GET') spellings.push(['HEAD', (path) => path]);

  for (const [verb, spell] of spellings) {
    const got: number[] = [];
    let path;
    for (const caller of CALLERS) {
      // A read or a refusal changes nothing, so the next caller can use the same event.
      const isUsedUp = method !== 'GET' && got[got.length - 1] < 400;
      if (!path || isUsedUp) path = spell(await stage(pattern));
      const sent = await body?.(`name ${uniques++}`, { api, mail });
      const { status, headers } = await people[caller].send(verb, path, sent);
      expect(headers['www-authenticate']).toBe(status === 401 ? 'Bearer' : undefined);
      got.push(status);
    }
    expect({ verb, path, got }).toEqual({ verb, path, got: statuses });
    expect((await api.as('not.a.token').send(verb, path)).status).toBe(401);
  }
  if (mayRevoke(pattern)) await castPeople();
});

it('checks in order: an unreadable body, 401, invalid fields, 404, 403, 412', async () => {
  const path = await stage('/api/events/:id');
  const stale = { 'if-match': '"stale"' };
  const responses = [
    await api.patch('/api/events/999999', '{', stale),
    await api.patch('/api/events/999999', { title: '' }, stale),
    await people.stranger.patch('/api/events/999999', { title: '' }, stale),
    await people.stranger.patch('/api/events/999999', {}, stale),
    await people.stranger.patch(path, {}, stale),
    await people.owner.patch(path, {}, stale),
  ];
  expect(responses.map(({ body }) => body.error)).toEqual([
    'bad request',
    'unauthorized',
    'invalid fields',
    'not found',
    'forbidden',
    'precondition failed',
  ]);
});
