// Puts a marker in everything that is private, and looks for it wherever the service answers or sends anything.
import { MEETUP, startCommunity } from '../mail/community';
import { OPENAPI } from '../support/openapi-check';
import { eventually } from '../support/waiting';
import { ON_LOOPBACK, subscribe } from '../webhooks/receiver';

const markersIn = (text: string) => [...new Set(text.match(/MARKER-[a-z]+/g))].sort();

const GET_PATHS = Object.keys(OPENAPI.paths).filter(
  (path) => OPENAPI.paths[path].get && !/\{key\}/.test(path),
);

it('shows a draft, a note and an answer only to those whom they are for', async () => {
  const { api, mail, owner, person, settle } = await startCommunity(ON_LOOPBACK);
  const [admin, seated, waiting, follower] = [
    await person('admin', { admin: true }),
    await person('seated'),
    await person('waiting'),
    await person('follower'),
  ];
  const receivers = [await subscribe(admin), await subscribe(admin, { format: 'slack' })];
  const signup = { note: 'MARKER-note', questions: [{ name: 'diet', label: 'Diet', type: 'text' }] };
  const secret = 'MARKER-draft';
  await owner.post('/api/drafts', { ...MEETUP, title: secret, tags: [secret], signup: { note: secret } });
  const published = await owner.post('/api/drafts', { ...MEETUP, capacity: 1, tags: ['Rust'], signup });
  const { body: event } = await owner.post(published.body.links.publish);
  const { body: series } = await owner.post('/api/series', { ...MEETUP, repeat: 'FREQ=WEEKLY;COUNT=1' });
  await owner.put(`${series.links.self}/signup`, signup);
  const { body: member } = await seated.post(event.links.members, { answers: { diet: 'MARKER-answer' } });
  await waiting.post(event.links.members);
  await follower.patch('/api/me', { following: true });
  await admin.post(`${event.links.self}/announcement`);
  await owner.patch(event.links.self, { location: 'Attic' });
  await settle();
  await eventually(() => receivers.every(({ posts }) => posts.some(({ raw }) => raw.includes('Attic'))));

  const paths = GET_PATHS.map((path) => path.replace('{memberId}', member.id).replace(/\{\w+\}/g, '1'));
  const seenBy = async (client) => {
    const answers = await Promise.all([...paths, '/api/events?q=marker'].map((path) => client.get(path)));
    return markersIn(answers.map(({ text, headers }) => text + JSON.stringify(headers)).join());
  };
  // Those who may see the most ask first, so that a cache would have their answers to give away.
  for (const client of [admin, owner])
    expect(await seenBy(client)).toEqual(['MARKER-answer', 'MARKER-draft', 'MARKER-note']);
  expect(await seenBy(seated)).toEqual(['MARKER-answer', 'MARKER-note']);
  for (const client of [waiting, follower, api]) expect(await seenBy(client)).toEqual([]);

  const shared = paths.filter((path) =>
    /^\/api\/(events(\.\w+|\/1(\.ics)?)?|me\/events|tags.*|series|changes)$/.test(path),
  );
  for (const path of shared) expect([path, markersIn((await admin.get(path)).text)]).toEqual([path, []]);
  expect(await admin.read('/api/events?q=marker')).toEqual([]);
  const { url } = (await seated.post('/api/me/calendar')).body;
  expect(markersIn(await api.read(new URL(url).pathname))).toEqual([]);

  const mailedTo = (name: string) =>
    mail
      .to(name)
      .map(({ subject, text, attachments }) =>
        [subject, text, ...attachments.map(({ content }) => content)].join(),
      );
  expect(markersIn(mailedTo('seated').join())).toEqual(['MARKER-note']);
  for (const name of ['waiting', 'follower']) {
    expect(mailedTo(name)).not.toEqual([]);
    expect(markersIn(mailedTo(name).join())).toEqual([]);
  }
  expect(markersIn(JSON.stringify(receivers.map(({ posts }) => posts)))).toEqual([]);
});
