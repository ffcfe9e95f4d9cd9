import type { Type } from '@nestjs/common';
import ical from 'node-ical';
import { DataSource, IsNull, MoreThan } from 'typeorm';
import { ChangeLog } from '../../src/changes/change-log';
import { FollowersService } from '../../src/changes/following/followers.service';
import { OutgoingMail } from '../../src/mail/sending/outgoing-mail.entity';
import { type Service, Site } from '../support/site';
import { AUTH_SECRET, signIn } from '../support/tokens';
import { eventually, skipAhead } from '../support/waiting';
import { startMailServer } from './mail-server';

export const [HOUR, DAY] = [3_600_000, 86_400_000];
export const MEETUP = {
  title: 'Rust night',
  description: 'Two talks',
  date: '2131-01-16T18:30',
  endDate: '2131-01-16T21:00',
  timeZone: 'Europe/Vienna',
  location: 'Room 1',
};

export const inHours = (hours: number) => ({
  date: new Date(Date.now() + hours * HOUR).toISOString(),
  endDate: null,
});

/** Lets the clock run fast until `check` holds. */
export const hurry = (check: () => unknown) =>
  eventually(async () => (await check()) || void skipAhead(1000), HOUR / 4);

export const failed = (api: Service, count: number) =>
  eventually(async () => (await outboxOf(api).countBy({ doneAt: IsNull(), failures: MoreThan(0) })) >= count);

export type Community = Awaited<ReturnType<typeof startCommunity>>;

export const outboxOf = ({ app }: Service) => app.get(DataSource).getRepository(OutgoingMail);

/** Waits until mail has seen every change, and only so many mails are left to send. */
export async function settle(api: Service, left = 0) {
  const { number } = await api.app.get(ChangeLog).head();
  await eventually(async () => (await api.app.get(FollowersService).positionOf('mail')) >= number);
  await eventually(async () => (await outboxOf(api).countBy({ doneAt: IsNull() })) === left);
}

/** A service with a mail server of its own, and someone who posts events. */
export async function startCommunity(env = {}, root?: Type) {
  const mail = await startMailServer();
  const site = await Site.create({ AUTH_SECRET, RATE_LIMIT: '0', ...mail.env, ...env });
  const api = await site.start({}, {}, root);
  const person = (name: string, claims = {}) => signIn(api, name, { seconds: 100 * 86_400, ...claims });
  const owner = await person('owner');
  /** An event that these people have joined, in this order. What that sent is forgotten. */
  async function meetup(names: string[], fields = {}) {
    const event = await owner.createEvent({ ...MEETUP, ...fields });
    for (const name of names) await (await person(name)).post(event.links.members);
    await settle(api);
    mail.mails.length = mail.tries.length = 0;
    return event;
  }
  /** The reasons for which mail has been dropped, with their counts. */
  async function dropped() {
    const metrics = await (await person('admin', { admin: true })).read('/metrics');
    const rows = [...metrics.matchAll(/^coding_events_mail_dropped_total\{reason="(\w+)"\} ([1-9]\d*)/gm)];
    return Object.fromEntries(rows.map(([, reason, count]) => [reason, Number(count)]));
  }
  return { dropped, mail, site, api, person, owner, meetup, settle: (left = 0) => settle(api, left) };
}

/** As a calendar program reads them. The same one may be both a part and an attachment. */
export function invitationsIn({ attachments }) {
  return [...new Set<string>(attachments.map(({ content }) => `${content}`))].map((text) => {
    const { vcalendar, ...components } = ical.sync.parseICS(text) as ReturnType<typeof JSON.parse>;
    const [event, ...others] = Object.values(components) as ReturnType<typeof JSON.parse>[];
    expect(others).toEqual([]);
    const part = attachments.find(({ content }) => `${content}` === text).headers.get('content-type');
    expect(part).toMatchObject({ value: 'text/calendar', params: { method: vcalendar.method } });
    return { ...event, method: vcalendar.method, sequence: Number(event.sequence) };
  });
}

/** The start of each subject, with the method of its invitations. */
export const gistOf = (mails) =>
  mails.map((mail) =>
    [mail.subject.split(':')[0], ...invitationsIn(mail).map(({ method }) => method)].join(' / '),
  );
