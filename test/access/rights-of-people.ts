import { adminOnly } from './callers';

export const RIGHTS_OF_PEOPLE = {
  'GET /api/people': [adminOnly(200)],
  'PATCH /api/people/:id': [adminOnly(200), () => ({ standing: 'trusted' })],
  'DELETE /api/people/:id/events': [adminOnly(204)],
  'DELETE /api/people/:id/tokens': [adminOnly(204)],
};
