import { defineWording } from '../core';

export const FOLLOWERS_WORDING = defineWording('followers', {
  subject: 'New event: {title}',
  unsubscribe: 'Stop hearing of new events',
  unsubscribed:
    'You will no longer hear of new events. Mail about the events that you have joined still arrives.',
});
