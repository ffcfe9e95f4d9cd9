import { EVENT } from '../support/client';
import { anyToken, ownerOnly, PUBLIC } from './callers';

export const RIGHTS_OF_SERIES = {
  'GET /api/series': [PUBLIC],
  'POST /api/series': [
    anyToken(201),
    () => ({ ...EVENT, date: '2999-01-01', repeat: 'FREQ=WEEKLY;COUNT=2' }),
  ],
  'GET /api/series/:id': [PUBLIC],
  'GET /api/series/:id/events': [PUBLIC],
  'PATCH /api/series/:id': [ownerOnly(200), () => ({ capacity: 5 })],
  'DELETE /api/series/:id': [ownerOnly(204)],
};
