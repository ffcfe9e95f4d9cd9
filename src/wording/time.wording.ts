import { defineWording } from './catalogue';

export const TIME_WORDING = defineWording('time', {
  dayAndTime: '{day}, {time}',
  range: '{from} to {until}',
  inZone: '{time} ({zone})',
});
