import { MAIL_ISSUER } from '../../src/auth/own-tokens';
import { MEETUP, settle } from '../mail/community';
import { PUBLIC_URL, startMailServer } from '../mail/mail-server';
import { Site } from '../support/site';
import { AUTH_SECRET, tokenFor } from '../support/tokens';
import { Visitor } from './visitor';

export { MEETUP };

export const SIGNUP = {
  note: 'Ring the side bell',
  questions: [
    { name: 'diet', label: 'What do you eat?', type: 'choice', options: ['anything', 'vegan'] },
    { name: 'rules', label: 'I accept the rules', type: 'consent', required: true },
  ],
};

export type Group = Awaited<ReturnType<typeof startGroup>>;

export const linkIn = ({ text }) => new RegExp(`${PUBLIC_URL}(/sign-in/link\\S+)`).exec(text)?.[1] as string;

/** A service with the site on, a mail server of its own, and an admin. */
export async function startGroup(env = {}) {
  const mail = await startMailServer();
  const site = await Site.create({
    ...{ AUTH_SECRET, RATE_LIMIT: '0', SITE: 'on', SIGN_IN: 'email', ADMINS: 'admin@example.com' },
    ...{ CALENDAR_NAME: 'Rust Vienna', DEFAULT_TIME_ZONE: 'Europe/Vienna', ...mail.env, ...env },
  });
  const api = await site.start();
  const visitor = () => new Visitor(api);
  /** Someone who is signed in on the site, with a client of the API for the same person. */
  async function person(name: string) {
    const email = `${name}@example.com`;
    const token = await tokenFor(email, { email, name, issuer: MAIL_ISSUER });
    const browser = visitor();
    browser.cookies.set('events_session', token);
    const { id } = await api.as(token).read('/api/me');
    return Object.assign(browser, { api: api.as(token), id });
  }
  const admin = await person('admin');
  /** An event of the admin's that these people have joined. */
  async function meetup(fields = {}, { signup, joiners = [] }: { signup?: object; joiners?: string[] } = {}) {
    const event = await admin.api.createEvent({ ...MEETUP, ...fields });
    for (const name of joiners) await (await person(name)).api.post(event.links.members);
    if (signup) await admin.api.put(`${event.links.self}/signup`, signup);
    return { ...event, page: `/e/${event.id}` };
  }
  return { mail, site, api, admin, visitor, person, meetup, settle: () => settle(api) };
}
