import { adminOnly } from './callers';

export const RIGHTS_OF_WEBHOOKS = {
  'GET /api/webhooks': [adminOnly(200)],
  // Loopback is not admitted here, so nothing is posted.
  'POST /api/webhooks': [adminOnly(201), () => ({ url: 'http://127.0.0.1:9/', types: ['event.cancelled'] })],
  'GET /api/webhooks/:id': [adminOnly(200)],
  'PATCH /api/webhooks/:id': [adminOnly(200), () => ({ enabled: false })],
  'DELETE /api/webhooks/:id': [adminOnly(204)],
  'POST /api/webhooks/:id/test': [adminOnly(200)],
};
