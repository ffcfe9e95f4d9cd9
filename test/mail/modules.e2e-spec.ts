import { Injectable, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { AppModule } from '../../src/app.module';
import { MailingList, MailModule, MailService, type Subscribers } from '../../src/core';
import { OutboxSender } from '../../src/mail/sending/outbox-sender';
import { Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { skipAhead } from '../support/waiting';
import { DAY, HOUR, inHours, outboxOf, startCommunity } from './community';
import { unsubscribePathOf } from './mail-server';

@Injectable()
@MailingList('digest')
class Readers implements Subscribers {
  readonly gone = new Set<number>();
  constructor(readonly mail: MailService) {}
  includes = async (personId: number) => !this.gone.has(personId);
  remove = async (personId: number) => void this.gone.add(personId);
  describe = () => ({ unsubscribe: 'Stop the digest', unsubscribed: 'No more digests' });
}

@Module({ imports: [AppModule, MailModule], providers: [Readers] })
class WithReaders {}

const HELLO = { subject: 'Hello\r\nBcc: eve@example.com', text: 'Your talk is accepted.' };

async function start(env = {}) {
  const community = await startCommunity(env, WithReaders);
  const { api, person, settle } = community;
  return {
    ...community,
    service: api.app.get(Readers).mail,
    idsOf: (...names: string[]) =>
      Promise.all(names.map(async (name) => (await (await person(name)).read('/api/me')).id)),
    stall: async (left: number) => (await settle(left), api.app.get(OutboxSender).runNow()),
  };
}

describe('mail.send()', () => {
  it('queues in the present transaction, and keeps to the opt-out, the retries and the limits', async () => {
    const { api, mail, person, service, idsOf, stall, dropped } = await start();
    const [ann, quiet] = await idsOf('ann', 'quiet');
    await (await person('quiet')).patch('/api/me', { mail: false });
    const undone = api.app.get(DataSource).transaction(async () => {
      await service.send(ann, { ...HELLO, subject: 'Undone' });
      throw new Error('second thoughts');
    });
    await expect(undone).rejects.toThrow('second thoughts');
    for (const personId of [quiet, 12_345, ...Array(32).fill(ann)]) await service.send(personId, HELLO);
    await stall(2);
    expect(mail.subjectsTo('ann')).toEqual(Array(30).fill('Hello Bcc: eve@example.com'));
    expect(mail.mails[0].text).toMatch(/^Your talk is accepted.\n\nTo stop these mails: /);
    expect(await dropped()).toEqual({ opted_out: 1 });
    expect(await (await person('quiet')).read('/api/me/data')).toMatchObject({
      mail: false,
      outbox: [{ ...HELLO, outcome: 'dropped' }],
    });
    skipAhead(HOUR);
    await stall(0);
    expect(mail.mails).toHaveLength(32);
  });

  it('does nothing with mail off', async () => {
    const api = await (await Site.create({ AUTH_SECRET })).start({}, {}, WithReaders);
    const { id, mail: wantsMail } = await (await signIn(api, 'ann')).read('/api/me');
    const service = api.app.get(Readers).mail;
    await service.send(id, HELLO);
    await service.sendBulk({ list: 'digest', personIds: [id], ...HELLO });
    expect([wantsMail, await outboxOf(api).count()]).toEqual([true, 0]);
  });
});

describe('bulk mail', () => {
  it('waits behind other mail however soon its event starts, and uses half of the hour', async () => {
    const { api, mail, owner, service, idsOf, stall } = await start({ MAIL_PER_HOUR: '7' });
    const [ann, ...personIds] = await idsOf('ann', 'b', 'c', 'd', 'e', 'f');
    const { id: eventId } = await owner.createEvent(inHours(2));
    await api.app.get(DataSource).transaction(async () => {
      await service.sendBulk({ list: 'digest', personIds, subject: 'News', eventId });
      await service.send(ann, { subject: 'Yours', text: 'Hi' });
    });
    await stall(2);
    await mail.next('ann', () => service.send(ann, { subject: 'Again', text: 'Hi' }));
    expect(mail.mails.map(({ subject }) => subject)).toEqual(['Yours', 'News', 'News', 'News', 'Again']);
  });

  it('goes out when the hour has room for one mail only', async () => {
    const { mail, service, idsOf } = await start({ MAIL_PER_HOUR: '1' });
    const personIds = await idsOf('ann');
    await mail.next('ann', () =>
      service.sendBulk({ list: 'digest', personIds, subject: 'News', text: 'Hi' }),
    );
    expect(mail.subjectsTo('ann')).toEqual(['News']);
  });

  it('reaches a person three times a day, and its link ends nothing else', async () => {
    const { api, mail, person, service, idsOf, stall, dropped } = await start();
    const personIds = await idsOf('ann', 'ben');
    for (const subject of ['1', '2', '3', '4'])
      await service.sendBulk({ list: 'digest', personIds, subject, text: 'Hi' });
    await stall(2);
    const [got] = mail.to('ann');
    const path = unsubscribePathOf(got);
    expect(got.text).toBe(`Hi\n\nStop the digest: https://events.example.org${path}\n`);
    expect((await api.get(path)).text).toContain('Stop the digest</button>');
    expect(api.app.get(Readers).gone.size).toBe(0);
    expect((await api.post(path)).text).toContain('No more digests');

    skipAhead(DAY);
    await stall(0);
    expect(['ann', 'ben'].map((name) => mail.subjectsTo(name).join(''))).toEqual(['123', '1234']);
    expect([(await (await person('ann')).read('/api/me')).mail, await dropped()]).toEqual([
      true,
      { opted_out: 1 },
    ]);
    await expect(service.sendBulk({ list: 'other', personIds, subject: '' })).rejects.toThrow(
      "@MailingList('other')",
    );
  });

  it('describes its event as it is when it goes out, and not to someone who has joined meanwhile', async () => {
    const { mail, owner, person, meetup, service, idsOf, stall, dropped } = await start({
      MAIL_PER_HOUR: '2',
    });
    const [authorId, ...personIds] = [
      ...(await idsOf('owner', 'ann')),
      ...(await idsOf('ben')),
      ...(await idsOf('cy')),
      ...(await idsOf('di')),
    ];
    const { id: eventId, links } = await meetup([]);
    await service.sendBulk({
      list: 'digest',
      personIds,
      subject: 'News',
      text: 'Do come',
      eventId,
      authorId,
    });
    await stall(3);
    await owner.patch(links.self, { location: 'Room 2' });
    await stall(3);
    await mail.next('ben', async () => (await person('ben')).post(links.members));
    await stall(3);
    skipAhead(HOUR);
    await stall(1);
    expect(mail.to('cy')[0].text).toMatch(/ wrote:\n\nDo come\n\nRust night\nWhen: .*\nWhere: Room 2\n/);

    await owner.patch(links.self, { status: 'cancelled' });
    await stall(1);
    skipAhead(HOUR);
    await stall(0);
    expect([mail.subjectsTo('ben').includes('News'), mail.to('di'), await dropped()]).toEqual([
      false,
      [],
      { outdated: 2 },
    ]);
  });
});
