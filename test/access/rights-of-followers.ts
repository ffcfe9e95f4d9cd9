import { adminOnly } from './callers';

// The owner is not trusted here, and the event is over.
export const RIGHTS_OF_FOLLOWERS = {
  'GET /api/events/:id/announcement': [adminOnly(200)],
  'POST /api/events/:id/announcement': [adminOnly(409), () => ({})],
};
