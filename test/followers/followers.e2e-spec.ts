import { DataSource } from 'typeorm';
import { Person } from '../../src/core';
import { insertEntities } from '../../src/database/rows';
import { Follower } from '../../src/followers/follower.entity';
import { statusOf } from '../life/community';
import { type Community, MEETUP, startCommunity } from '../mail/community';
import { unsubscribePathOf } from '../mail/mail-server';
import { badFieldsOf, type Client, countStatuses, idsOf, times } from '../support/client';
import { signIn } from '../support/tokens';
import { eventually } from '../support/waiting';

const pathOf = ({ links }) => `${links.self}/announcement`;

async function follow(town: Community, name: string) {
  const client = await town.person(name);
  const { body } = await client.patch('/api/me', { following: true });
  return Object.assign(client, { id: body.id });
}

describe('in one group', () => {
  let town: Community;
  let admin: Client;
  beforeAll(async () => {
    town = await startCommunity();
    admin = await town.person('admin', { admin: true });
  });
  afterEach(() => town.site.sql('DELETE FROM followers'));

  it('lets a person follow and stop, and lists followers for admins', async () => {
    const ann = await town.person('ann');
    const me = await ann.read('/api/me');
    expect(me).toMatchObject({ following: false, mail: true });
    expect(countStatuses(await times(4, () => ann.patch('/api/me', { following: true })))).toEqual({
      200: 4,
    });
    expect(await ann.read('/api/me')).toMatchObject({ following: true, mail: true });
    expect(idsOf(await admin.read('/api/people?following=true'))).toEqual([me.id]);
    expect(idsOf(await admin.read('/api/people?following=false'))).not.toContain(me.id);
    expect(badFieldsOf(await ann.patch('/api/me', { following: 'no' }))).toEqual(['Following']);
    expect((await ann.patch('/api/me', { following: false })).body.following).toBe(false);
    expect(await admin.read('/api/people?following=true')).toEqual([]);
  });

  it('mails each follower who has not joined, once, and only when asked', async () => {
    const [, , quiet, banned] = await Promise.all(
      ['bea', 'joined', 'quiet', 'banned', 'owner'].map((name) => follow(town, name)),
    );
    await quiet.patch('/api/me', { mail: false });
    await admin.patch(`/api/people/${banned.id}`, { standing: 'suspended' });
    const event = await town.meetup(['joined']);
    await town.owner.createEvent(MEETUP);
    expect(await admin.read(pathOf(event))).toEqual({ announcedAt: null, followers: 1 });

    const tries = await times(4, () => admin.post(pathOf(event), { text: 'Beginners are welcome' }));
    expect(countStatuses(tries)).toEqual({ 202: 1, 409: 3 });
    await town.settle();
    expect(town.mail.mails).toMatchObject([
      { recipients: ['bea@example.com'], subject: 'New event: Rust night' },
    ]);
    for (const part of ['Beginners are welcome', 'Room 1', '16 January 2131'])
      expect(town.mail.mails[0].text).toContain(part);
    expect((await admin.read(pathOf(event))).announcedAt).toMatch(/^\d{4}-.*Z$/);
  });

  it('is for managers who are trusted, and needs no body', async () => {
    const [host, other] = [await town.person('host'), await town.person('other')];
    const event = await host.createEvent(MEETUP);
    expect([await statusOf(host.get(pathOf(event))), await statusOf(host.post(pathOf(event)))]).toEqual([
      403, 403,
    ]);
    for (const client of [host, other])
      await admin.patch(`/api/people/${(await client.read('/api/me')).id}`, { standing: 'trusted' });
    expect(await statusOf(other.post(pathOf(event)))).toBe(403);
    expect(badFieldsOf(await host.post(pathOf(event), { text: 5 }))).toEqual(['Text']);
    expect(await statusOf(host.post(pathOf(event)))).toBe(202);
    expect(await statusOf(host.delete(event.links.self))).toBe(204);
    expect(await statusOf(host.post(pathOf(event)))).toBe(404);
  });

  it('refuses an event that is over or cancelled, or mail that is off, without using up the one time', async () => {
    const past = await admin.createEvent();
    const event = await admin.createEvent({ ...MEETUP, status: 'cancelled' });
    expect([await statusOf(admin.post(pathOf(past))), await statusOf(admin.post(pathOf(event)))]).toEqual([
      409, 409,
    ]);
    await admin.patch(event.links.self, { status: 'scheduled' });
    const mailless = await town.site.start({ SMTP_URL: undefined, MAIL_FROM: undefined });
    expect(await statusOf((await signIn(mailless, 'admin', { admin: true })).post(pathOf(event)))).toBe(404);
    await mailless.stop();
    expect(await statusOf(admin.post(pathOf(event)))).toBe(202);
  });

  it('has an unsubscribe link that ends following and nothing else', async () => {
    const cem = await follow(town, 'cem');
    const event = await town.meetup([]);
    const link = unsubscribePathOf(await town.mail.next('cem', () => admin.post(pathOf(event))));
    expect(await town.api.read(link)).toContain('Stop hearing of new events');
    expect((await cem.read('/api/me')).following).toBe(true);
    expect(await statusOf(town.api.post(link))).toBe(200);
    expect(await cem.read('/api/me')).toMatchObject({ following: false, mail: true });
  });

  it.each(['ordinary', 'suspended'])(
    'is in the data of a %s person, and goes when they are erased',
    async (standing) => {
      const dan = await follow(town, `dan-${standing}`);
      expect((await dan.read('/api/me/data')).following).toBe(true);
      await admin.patch(`/api/people/${dan.id}`, { standing });
      await dan.delete('/api/me');
      expect(await admin.read('/api/people?following=true')).toEqual([]);
    },
  );

  it('sends a follower at most three a day', async () => {
    await follow(town, 'eve');
    for (let count = 0; count < 4; count++) await admin.post(pathOf(await admin.createEvent(MEETUP)));
    await eventually(() => town.mail.to('eve').length === 3);
    await town.mail.next('fay', async () => {
      await follow(town, 'fay');
      await admin.post(pathOf(await admin.createEvent(MEETUP)));
    });
    expect(town.mail.to('eve')).toHaveLength(3);
  });
});

it('answers before 5,000 followers are mailed, and leaves half of the hour to other mail', async () => {
  const town = await startCommunity({ MAIL_PER_HOUR: '10' });
  const admin = await town.person('admin', { admin: true });
  const ids = Array.from({ length: 5000 }, (_, index) => 1000 + index);
  await town.api.app.get(DataSource).transaction(async (tx) => {
    const person = (id) => ({
      id,
      identityDigest: `${id}`,
      email: `f${id}@example.com`,
      isEmailUnverified: 0 as const,
      standing: 'ordinary' as const,
    });
    await insertEntities(tx, Person, ids.map(person));
    await insertEntities(
      tx,
      Follower,
      ids.map((personId) => ({ personId })),
    );
  });
  const event = await admin.createEvent(MEETUP);
  expect((await admin.read(pathOf(event))).followers).toBe(5000);
  expect(await statusOf(admin.post(pathOf(event)))).toBe(202);
  await eventually(() => town.mail.mails.length >= 5);
  await town.mail.next('owner', () => town.owner.post(event.links.members));
  expect(town.mail.mails.filter(({ subject }) => subject.startsWith('New event'))).toHaveLength(5);
});
