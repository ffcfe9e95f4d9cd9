import { ownerOnly, PUBLIC } from './callers';

export const SIGNUP_RIGHTS = {
  'GET /api/events/:id/signup': [PUBLIC],
  'PUT /api/events/:id/signup': [ownerOnly(200), () => ({ note: 'Ring the side bell' })],
  'DELETE /api/events/:id/signup': [ownerOnly(204)],
  'GET /api/series/:id/signup': [PUBLIC],
  'PUT /api/series/:id/signup': [ownerOnly(200), () => ({ note: 'Ring the side bell' })],
  'DELETE /api/series/:id/signup': [ownerOnly(204)],
  'GET /api/events/:id/me': [PUBLIC],
  'PUT /api/events/:id/members/:memberId/arrival': [ownerOnly(204)],
  'DELETE /api/events/:id/members/:memberId/arrival': [ownerOnly(204)],
};
