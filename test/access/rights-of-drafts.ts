import { EVENT } from '../support/client';
import { anyToken } from './callers';

const authorOnly = (status) => [401, 404, 404, status, 404, status];

export const RIGHTS_OF_DRAFTS = {
  'GET /api/drafts': [anyToken(200)],
  'POST /api/drafts': [anyToken(201), () => EVENT],
  'GET /api/drafts/:id': [authorOnly(200)],
  'PATCH /api/drafts/:id': [authorOnly(200), () => ({ capacity: 5 })],
  'DELETE /api/drafts/:id': [authorOnly(204)],
  'POST /api/drafts/:id/publish': [authorOnly(201)],
};
