import { Webhook } from 'standardwebhooks';
import { MEETUP } from '../mail/community';
import { startMailServer } from '../mail/mail-server';
import { type Client, times } from '../support/client';
import { failOnTitle, SERVERS } from '../support/databases';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, sleep } from '../support/waiting';
import { ON_LOOPBACK, subscribe } from '../webhooks/receiver';

const SETTINGS = { AUTH_SECRET, ...ON_LOOPBACK, RATE_LIMIT: '0', MAIL_PER_HOUR: '100000' };
const PATIENCE_MS = 90_000;
const DOOMED = 'Doomed to roll back';
const SUBJECTS = {
  'member.joined': 'You have a seat',
  'event.updated': 'New time or place',
  'event.deleted': 'Cancelled and deleted',
};

const asAdmin = (api: Client) => signIn(api, 'admin', { admin: true });
const nameOf = ({ type, eventId }) => `${type} ${eventId}`;
/** What is left when repeats are known by their id, as a receiver does. */
const firstOfEach = (items, key: string) => [...new Map(items.map((item) => [item[key], item])).values()];
const heardBy = (hook) => firstOfEach(hook.posts, 'id').map(({ body }) => nameOf({ ...body, ...body.data }));

async function untilKilled(work: () => Promise<unknown>) {
  try {
    for (;;) await work().then(() => sleep(20));
  } catch (error) {
    if (!/^(ECONNRESET|ECONNREFUSED|EPIPE)$/.test(error.code)) throw error;
  }
}

/** A client that keeps a copy of the events by following the log. */
class Mirror {
  readonly events = new Map<number, unknown>();
  readonly seen: { type: string; eventId: number }[] = [];

  constructor(private cursor: string) {}

  async catchUp(api: Client) {
    for (let more = true; more;) {
      const page = await api.read(`/api/changes?after=${this.cursor}&limit=7`);
      for (const { eventId } of page.changes) {
        const { status, body } = await api.get(`/api/events/${eventId}`);
        if (status === 404) this.events.delete(eventId);
        else this.events.set(eventId, body);
      }
      this.seen.push(...page.changes);
      ({ cursor: this.cursor, more } = page);
    }
  }
}

class Writers {
  readonly acknowledged: string[] = [];
  private count = 0;

  /** Every second event gets a member and is moved, and every third is deleted. */
  async liveOneEvent(api: Client) {
    const number = this.count++;
    // Each event has a member of its own, so that nobody meets the hourly limit on notices.
    const [owner, ann] = [await signIn(api, 'owner'), await signIn(api, `ann${number}`)];
    const { id: eventId, links } = await owner.createEvent({ ...MEETUP, title: `Meetup number ${number}` });
    this.acknowledged.push(nameOf({ type: 'event.created', eventId }));
    const write = async (type: string, request: Promise<{ status: number }>) => {
      expect((await request).status).toBeLessThan(300);
      this.acknowledged.push(nameOf({ type, eventId }));
    };
    if (number % 2 === 0) {
      await write('member.joined', ann.post(links.members));
      await write('event.updated', owner.patch(links.self, { location: 'Room 2' }));
    }
    if (number % 3 === 0) await write('event.deleted', owner.delete(links.self));
    if (number % 4 === 0)
      expect((await owner.post('/api/events', { ...MEETUP, title: DOOMED })).status).toBe(500);
  }
}

it.each(Object.entries({ SQLite: 'sqlite', ...SERVERS }))(
  'gives each follower every change in order, through twenty kills of two instances on %s',
  async (_name, server) => {
    const mail = await startMailServer();
    const site = await Site.create({ ...SETTINGS, ...mail.env }, server);
    let instances = await times(2, () => site.spawn());
    await site.sql(...failOnTitle(site.databaseUrl, DOOMED));
    const admin = await asAdmin(instances[0]);
    const [steady, flaky] = [await subscribe(admin), await subscribe(admin)];
    const { cursor } = await admin.read('/api/changes');
    const [mirror, writers] = [new Mirror(cursor), new Writers()];

    for (let round = 0; round < 10; round++) {
      // Of every three rounds they hang in one, refuse in one, and are back in one.
      flaky.answer = () => [undefined, 503, 204][round % 3];
      mail.answer = () => [250, new Promise<number>(() => undefined), 421][round % 3];
      await (await asAdmin(instances[0])).patch(flaky.path, {});
      const [acknowledged, heard] = [writers.acknowledged.length, steady.posts.length];
      const killing = async () => {
        await eventually(
          () => writers.acknowledged.length > acknowledged + 20 && steady.posts.length > heard,
        );
        await instances[round % 2].command.kill('SIGKILL');
        await sleep(round * 20);
        await instances[1 - (round % 2)].command.kill('SIGKILL');
      };
      await Promise.all([
        killing(),
        untilKilled(() => mirror.catchUp(instances[round % 2])),
        times(4, (index) => untilKilled(() => writers.liveOneEvent(instances[index % 2]))),
      ]);
      // The next test waits for a lease to run out by itself.
      await site.sql('UPDATE follower_state SET leased_until = 0');
      flaky.answer = () => 204;
      mail.answer = () => 250;
      instances = await times(2, () => site.spawn());
    }

    const api = await asAdmin(instances[0]);
    await api.patch(flaky.path, {});
    const witness = new Mirror(cursor);
    await Promise.all([mirror.catchUp(instances[0]), witness.catchUp(instances[1])]);
    const log = witness.seen.map(nameOf);
    expect(mirror.seen).toEqual(witness.seen);
    expect(mirror.events).toEqual(new Map((await api.read('/api/events')).map((event) => [event.id, event])));
    expect(writers.acknowledged.filter((change) => !log.includes(change))).toEqual([]);
    // Nothing was logged for a write that rolled back: whatever was created is there, or was deleted.
    const count = (wanted: string) => witness.seen.filter(({ type }) => type === wanted).length;
    expect(count('event.created') - count('event.deleted')).toBe(mirror.events.size);

    for (const hook of [steady, flaky]) {
      await eventually(() => heardBy(hook).length >= log.length, PATIENCE_MS);
      expect(heardBy(hook)).toEqual(log);
      for (const { raw, headers } of hook.posts.slice(-20))
        new Webhook(hook.created.secret).verify(raw, headers);
    }

    const isDrained = async () =>
      (await site.sql('SELECT DISTINCT position FROM follower_state WHERE position > 0')).length === 1 &&
      (await site.sql('SELECT id FROM outbox WHERE done_at IS NULL LIMIT 1')).length === 0;
    await eventually(async () => (await sleep(200), isDrained()), PATIENCE_MS);
    const joined = witness.seen.filter(({ type }) => type === 'member.joined').map(({ eventId }) => eventId);
    const mails = firstOfEach(mail.mails, 'messageId').map(({ subject }) => subject.split(': '));
    const titles = [...new Set(mails.map(([, title]) => title))];
    const gotAbout = (wanted: string) => mails.filter(([, title]) => title === wanted).map(([what]) => what);
    const kept = joined.filter((id) => mirror.events.has(id));
    expect(kept.map((id) => gotAbout(mirror.events.get(id).title))).toEqual(
      kept.map((id) => witness.seen.flatMap(({ type, eventId }) => (eventId === id && SUBJECTS[type]) || [])),
    );
    // Of an event that was deleted before mail came to it, that is all that its members hear.
    const deleted = titles.filter((title) => gotAbout(title).at(-1) === SUBJECTS['event.deleted']);
    expect([titles.length, deleted.length]).toEqual([joined.length, joined.length - kept.length]);
    expect(Math.min(kept.length, deleted.length)).toBeGreaterThan(0);
  },
  400_000,
);

describe('with a receiver and a mail server that hang', () => {
  async function startHanging() {
    const mail = await startMailServer();
    const site = await Site.create({ ...SETTINGS, ...mail.env });
    const api = await site.spawn();
    const admin = await asAdmin(api);
    const hook = await subscribe(admin, { types: ['member.joined'] }, () => undefined);
    mail.answer = () => new Promise(() => undefined);
    const { links } = await admin.createEvent(MEETUP);
    await (await signIn(api, 'ann')).post(links.members);
    await eventually(() => hook.posts.length && mail.tries.length);
    hook.answer = () => 204;
    mail.answer = () => 250;
    return { site, api, mail, hook };
  }

  it('takes up the work of an instance that was killed within a minute, and gives a receiver 15 seconds', async () => {
    const { site, api, mail, hook } = await startHanging();
    const survivor = await asAdmin(await site.spawn());
    await sleep(1000);
    expect(mail.tries).toHaveLength(1);
    await api.command.kill('SIGKILL');
    const silent = await subscribe(survivor, {}, () => undefined);
    await survivor.createEvent();
    await Promise.all([
      eventually(() => hook.posts.length > 1 && mail.mails.length, 60_000),
      silent.until(({ error }) => error?.includes('within 15 seconds')),
    ]);
    expect(hook.posts[1].id).toBe(hook.posts[0].id);
  });

  it('stops on SIGTERM without waiting for them, and leaves the work to the next start', async () => {
    const { site, api, mail, hook } = await startHanging();
    const ended = await Promise.race([api.command.kill('SIGTERM'), sleep(10_000, 'late', { ref: false })]);
    expect(ended).toMatchObject({ status: 0, stderr: '' });
    await site.spawn();
    await eventually(() => hook.posts.length > 1 && mail.mails.length, 10_000);
  });
});
