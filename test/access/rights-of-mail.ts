import { MailLinks } from '../../src/mail/links/mail-links';
import { PreferencesService } from '../../src/mail/preferences/preferences.service';
import { MembersService } from '../../src/members/members.service';
import { codeIn } from '../mail/mail-server';
import { anyToken, ownerOnly, PUBLIC } from './callers';

const addressOf = (unique: string) => `${unique.replace(' ', '.')}@example.com`;

/** The link to this route that a mail to the member would have. */
export async function mailLinkFor(pattern: string, { app }, personId: number, eventId: number) {
  const [links, keys] = [app.get(MailLinks), await app.get(PreferencesService).findOrCreate(personId)];
  if (pattern.includes('unsubscribe')) return links.toStopAll(keys);
  return links.toGiveUp(keys, {
    id: await app.get(MembersService).membershipIdOf(eventId, personId),
    eventId,
  });
}

export const RIGHTS_OF_MAIL = {
  'POST /api/events/:id/messages': [ownerOnly(202), (subject) => ({ subject, text: 'Bring a laptop.' })],
  'PATCH /api/me': [anyToken(200), () => ({ mail: true })],
  'GET /api/unsubscribe/:key': [PUBLIC],
  'POST /api/unsubscribe/:key': [PUBLIC],
  'GET /api/leave/:key': [PUBLIC],
  'POST /api/leave/:key': [PUBLIC],
  'POST /api/sign-in': [PUBLIC.map(() => 202), (unique) => ({ email: addressOf(unique) })],
  'POST /api/tokens': [
    PUBLIC.map(() => 201),
    async (unique, { api, mail }) => {
      const email = addressOf(unique);
      return { email, code: codeIn(await mail.next(email, () => api.post('/api/sign-in', { email }))) };
    },
  ],
};
