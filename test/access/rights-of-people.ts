import { adminOnly } from './callers';

export const RIGHTS_OF_PEOPLE = {
  'GET /api/people': [adminOnly(200)],
  'GET /api/people/:id': [adminOnly(200)],
  'GET /api/people/:id/data': [adminOnly(200)],
  'DELETE /api/people/:id': [adminOnly(204)],
  'PATCH /api/people/:id': [adminOnly(200), () => ({ standing: 'trusted' })],
  'DELETE /api/people/:id/events': [adminOnly(204)],
  'DELETE /api/people/:id/tokens': [adminOnly(204)],
};
