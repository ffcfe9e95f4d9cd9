import { adminOnly } from './callers';

export const RIGHTS_OF_SOURCES = {
  'GET /api/sources': [adminOnly(200)],
  // Loopback is not admitted here, so nothing is fetched.
  'POST /api/sources': [
    adminOnly(201),
    (name) => ({ url: `http://127.0.0.1:9/${encodeURIComponent(name)}` }),
  ],
  'GET /api/sources/:id': [adminOnly(200)],
  'POST /api/sources/:id/refresh': [adminOnly(200)],
  'PATCH /api/sources/:id': [adminOnly(200), () => ({ tags: ['Rust'] })],
  'DELETE /api/sources/:id': [adminOnly(204)],
};
