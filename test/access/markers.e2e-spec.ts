import { inspect } from 'node:util';
import { Logger } from '@nestjs/common';
import { openStream } from '../changes/following';
import { MEETUP, settle } from '../mail/community';
import { PUBLIC_URL, startMailServer } from '../mail/mail-server';
import type { Client } from '../support/client';
import { startService } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';
import { eventually } from '../support/waiting';
import { ON_LOOPBACK, subscribe } from '../webhooks/receiver';
import { routesOf } from './routes';

const SESSION_COOKIE = 'events_session';
const MARKERS = { draft: 'hushdraft', note: 'hushnote', answer: 'hushanswer' };
type Secret = keyof typeof MARKERS;

/** Those with the fewest rights come first, so that their requests still find everything in place. */
const CALLERS = [
  'nobody',
  'revoked',
  'suspended',
  'stranger',
  'waiting',
  'seated',
  'answerer',
  'organiser',
  'owner',
  'admin',
];

const MAY_SEE: Record<Secret, string[]> = {
  draft: ['owner', 'admin'],
  note: ['seated', 'answerer', 'organiser', 'owner', 'admin'],
  answer: ['answerer', 'organiser', 'owner', 'admin'],
};

const EXPORTS = ['GET /api/me/data', 'GET /api/people/:id/data'];
const SHOWN_BY: Record<Secret, string[]> = {
  draft: ['GET /api/drafts', 'GET /api/drafts/:id', 'PATCH /api/drafts/:id', ...EXPORTS],
  note: ['GET /api/events/:id/signup', 'GET /api/series/:id/signup', ...EXPORTS],
  answer: [
    'GET /api/events/:id/me',
    'GET /api/events/:id/members',
    'GET /api/events/:id/members.csv',
    'GET /api/events/:id/members/me',
    'GET /api/events/:id/members/:memberId',
    'POST /api/events/:id/members',
    ...EXPORTS,
  ],
};

/** Calendars fold long lines, which could cut a marker in two. */
const secretsIn = (value: unknown) => {
  const text = JSON.stringify(value).replaceAll('\\r\\n ', '').toLowerCase();
  return (Object.keys(MARKERS) as Secret[]).filter((secret) => text.includes(MARKERS[secret]));
};

async function succeed(request: Promise<{ status: number; body: ReturnType<typeof JSON.parse> }>) {
  const { status, body } = await request;
  if (status >= 300) throw new Error(`a step gave ${status}: ${JSON.stringify(body)}`);
  return body;
}

/** Event 1 was a draft, and event 2 is the date of series 1. Person 1 has answered, and person 2 owns it all. */
async function startGroup() {
  const mail = await startMailServer();
  const settings = {
    SIGN_IN: 'email',
    SITE: 'on',
    WHO_MAY_CREATE: 'anyone',
    RATE_LIMIT: '0',
    ACCESS_LOG: 'on',
  };
  const api = await startService({ AUTH_SECRET, ...mail.env, ...ON_LOOPBACK, ...settings });
  const logged: unknown[] = [];
  for (const level of ['verbose', 'debug', 'log', 'warn', 'error', 'fatal'] as const)
    jest
      .spyOn(Logger.prototype, level)
      .mockImplementation((...entry) => void logged.push(inspect(entry, { depth: 9 })));

  const people: Record<string, Client> = { nobody: api };
  const ids: Record<string, number> = {};
  for (const name of new Set(['answerer', 'owner', ...CALLERS.slice(1)])) {
    const token = await tokenFor(name, { admin: name === 'admin' || name === 'revoked' });
    people[name] = api.as(token).with({ cookie: `${SESSION_COOKIE}=${token}`, origin: PUBLIC_URL });
    ids[name] = (await people[name].read('/api/me')).id;
  }
  const { owner, admin } = people;
  const hooks = await Promise.all(
    ['standard', 'slack', 'discord'].map((format) => subscribe(admin, { format })),
  );
  const stream = await openStream(api);
  const { cursor } = await api.read('/api/changes');

  const fields = { ...MEETUP, capacity: 2, tags: ['Rust'] };
  // The draft has no date, so that nobody's request can publish it.
  const draft = { title: `A ${MARKERS.draft} night`, description: MARKERS.draft, tags: [MARKERS.draft] };
  await succeed(owner.post('/api/drafts', { ...draft, signup: { note: MARKERS.draft } }));
  const signup = { note: MARKERS.note, questions: [{ name: 'diet', label: 'Food?', type: 'text' }] };
  const { links } = await succeed(owner.post('/api/drafts', { ...fields, signup }));
  await succeed(owner.post(links.publish));
  await succeed(owner.post('/api/series', { ...fields, repeat: 'FREQ=WEEKLY;COUNT=1' }));
  for (const path of ['/api/events/1', '/api/series/1']) await succeed(owner.put(`${path}/signup`, signup));
  for (const members of ['/api/events/1/members', '/api/events/2/members']) {
    await succeed(people.answerer.post(members, { answers: { diet: MARKERS.answer } }));
    for (const name of ['suspended', 'seated', 'waiting', 'organiser'])
      await succeed(people[name].post(members));
    await succeed(owner.patch(`${members}/${ids.organiser}`, { role: 'organiser' }));
  }
  await settle(api);
  // This frees the seats for `seated`. The suspended person was rightly mailed the note before.
  await succeed(admin.patch(`/api/people/${ids.suspended}`, { standing: 'suspended' }));
  mail.mails = mail.mails.filter(({ recipients }) => recipients[0] !== 'suspended@example.com');
  await succeed(people.revoked.delete('/api/me/tokens'));
  await succeed(people.stranger.patch('/api/me', { following: true }));
  return { api, mail, people, hooks, stream, cursor, logged };
}

it('shows a draft, a note and an answer to nobody else, by no route and in no message', async () => {
  const { api, mail, people, hooks, stream, cursor, logged } = await startGroup();
  const { owner, admin } = people;
  const sightings: { secret: Secret; caller: string; route: string }[] = [];
  async function visit(caller: string, route: string, query = '') {
    const [method, pattern] = route.split(' ');
    const isApi = pattern.startsWith('/api/');
    const body = method === 'GET' || method === 'DELETE' ? undefined : isApi ? {} : '';
    const type = isApi || method === 'GET' ? {} : { 'content-type': 'application/x-www-form-urlencoded' };
    for (const path of new Set(
      (method === 'GET' ? [1, 2] : [1]).map((id) => pattern.replace(/:\w+/g, `${id}`)),
    )) {
      const { status, headers, text } = await people[caller].send(method, path + query, body, type);
      expect({ route, caller, isServed: status < 500 }).toEqual({ route, caller, isServed: true });
      for (const secret of secretsIn([headers, text])) sightings.push({ secret, caller, route });
    }
  }
  const routes = routesOf(api);
  const reads = routes.filter((route) => route.startsWith('GET'));
  const additions = routes.filter((route) => /^(POST|PATCH) \/api\//.test(route));
  // These may remove the secrets or the caller, so they come last.
  const endsCaller = (route: string) => Number(/ (\/api)?\/(me|sign-out)\b/.test(route));
  const removals = routes
    .filter((route) => !reads.includes(route) && !additions.includes(route))
    .sort((a, b) => endsCaller(a) - endsCaller(b));

  // Those with the most rights read first, so that a cache which kept their answers would show.
  for (const caller of CALLERS.toReversed()) {
    await Promise.all(reads.map((route) => visit(caller, route)));
    await visit(caller, 'GET /api/changes', `?after=${cursor}`);
    await visit(caller, 'GET /api/events', '?q=hush');
  }
  for (const marker of Object.values(MARKERS)) {
    for (const list of ['/api/events?q=', '/api/events?tag=', '/api/people?q='])
      expect(await admin.read(list + marker)).toEqual([]);
  }
  for (const name of ['answerer', 'waiting', 'owner']) {
    const { url } = await succeed(people[name].post('/api/me/calendar'));
    const feed = await api.read(new URL(url).pathname);
    expect([feed.includes('BEGIN:VEVENT'), secretsIn(feed)]).toEqual([true, []]);
  }

  await succeed(admin.post('/api/events/1/announcement', {}));
  await succeed(owner.post('/api/events/1/messages', { subject: 'Hello', text: 'Bring a laptop.' }));
  await succeed(owner.put('/api/series/1/signup', { note: `${MARKERS.note}, changed` }));
  await succeed(owner.patch('/api/events/1', { location: 'Room 2' }));
  await settle(api);
  const links = mail.mails.flatMap(({ text }) => text.match(/(?<=https:\/\/[^/\s]+)\/\S+/g) ?? []);
  expect(links.length).toBeGreaterThan(0);
  for (const link of new Set<string>(links)) expect(secretsIn((await api.get(link)).text)).toEqual([]);

  for (const caller of CALLERS) for (const route of additions) await visit(caller, route);
  await succeed(owner.patch('/api/events/2', { status: 'cancelled' }));
  await settle(api);
  await eventually(() => hooks.every(({ posts }) => posts.some(({ raw }) => raw.includes('Room 2'))));
  await eventually(() => hooks[0].posts.some(({ body }) => body.type === 'event.cancelled'));
  const mailed = (name: string) =>
    mail
      .to(name)
      .map(({ headerLines, subject, text, attachments }) => [
        headerLines,
        subject,
        text,
        attachments.map(({ content }) => `${content}`),
      ]);
  expect(Object.fromEntries(CALLERS.map((name) => [name, secretsIn(mailed(name))]))).toEqual({
    ...Object.fromEntries(CALLERS.map((name) => [name, []])),
    answerer: ['note'],
    seated: ['note'],
  });

  for (const caller of CALLERS) for (const route of removals) await visit(caller, route);
  await settle(api);

  for (const secret of Object.keys(MARKERS) as Secret[]) {
    const found = sightings.filter((sighting) => sighting.secret === secret);
    expect(found.filter(({ caller }) => !MAY_SEE[secret].includes(caller))).toEqual([]);
    expect(new Set(found.map(({ caller }) => caller))).toEqual(new Set(MAY_SEE[secret]));
    // The site is optional. Where it is present, this shows that its pages took the callers' cookies.
    expect(found.some(({ route }) => !route.includes(' /api/'))).toBe(routes.includes('GET /e/:id'));
    const apiRoutes = found.map(({ route }) => route).filter((route) => route.includes(' /api/'));
    expect({ [secret]: new Set(apiRoutes) }).toEqual({ [secret]: new Set(SHOWN_BY[secret]) });
  }

  for (const outgoing of [
    mailed('stranger'),
    mailed('waiting'),
    ...hooks.map(({ posts }) => posts),
    stream.messages(),
    logged,
  ]) {
    expect(outgoing.length).toBeGreaterThan(0);
    expect(secretsIn(outgoing)).toEqual([]);
  }
});
