import { codeIn } from '../mail/mail-server';
import { anyToken, ownerOnly, PUBLIC } from './callers';

const addressOf = (unique: string) => `${unique.replace(' ', '.')}@example.com`;

export const RIGHTS_OF_MAIL = {
  'POST /api/events/:id/messages': [ownerOnly(202), (subject) => ({ subject, text: 'Bring a laptop.' })],
  'PATCH /api/me': [anyToken(200), () => ({ mail: true })],
  'GET /api/unsubscribe/:key': [PUBLIC],
  'POST /api/unsubscribe/:key': [PUBLIC],
  'POST /api/sign-in': [PUBLIC.map(() => 202), (unique) => ({ email: addressOf(unique) })],
  'POST /api/tokens': [
    PUBLIC.map(() => 201),
    async (unique, { api, mail }) => {
      const email = addressOf(unique);
      return { email, code: codeIn(await mail.next(email, () => api.post('/api/sign-in', { email }))) };
    },
  ],
};
