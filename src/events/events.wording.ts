import { defineWording } from '../wording/catalogue';

export const FEED_WORDING = defineWording('feed', {
  description: 'The events of {name}',
  cancelledTitle: 'Cancelled: {title}',
});
