import { defineWording } from '../wording/catalogue';

export const MAIL_WORDING = defineWording('mail', {
  // Headlines, which are also subjects.
  seat: 'You have a seat: {title}',
  line: 'You are on the waiting list: {title}',
  seated: 'You have been given a seat: {title}',
  unseated: 'You no longer have a seat: {title}',
  organiser: 'You are now an organiser: {title}',
  owner: 'You are now the owner: {title}',
  moved: 'New time or place: {title}',
  renamed: 'New title or link: {title}',
  cancelled: 'Cancelled: {title}',
  rescheduled: 'Scheduled again: {title}',
  deleted: 'Cancelled and deleted: {title}',
  reminder: 'Reminder: {title}',
  note: 'A new note for those who come: {title}',
  message: 'A message from those who run: {title}',
  severalDates: 'Several dates have changed: {title}',
  severalEvents: { one: 'News about {count} event', other: 'News about {count} events' },
  severalCancelled: { one: 'Cancelled: {count} event', other: 'Cancelled: {count} events' },

  when: 'When: {time}',
  where: 'Where: {place}',
  hasSeat: 'You have a seat.',
  isInLine: 'You are on the waiting list.',
  isInTeam: 'You help to run it.',
  isOff: 'It does not take place.',
  statusNote: 'Those who run it say: {note}',
  noteIntroduction: 'For those who have a seat:',
  titleChanged: 'The title was: {from}\nIt is now: {to}',
  timeChanged: 'The time was: {from}\nIt is now: {to}',
  placeChanged: 'The place was: {from}\nIt is now: {to}',
  linkChanged: 'The link was: {from}\nIt is now: {to}',
  none: '(none)',
  openAttachments:
    'Open each attachment to update your calendar. Some programs do not do that by themselves.',

  messageSubject: '{title}: {subject}',
  writtenBy: '{name} wrote this about {title}:',
  writtenByUnknown: 'Someone who runs {title} wrote this:',
  writtenToList: '{name} wrote:',

  // Each of these is followed by a link.
  giveUpSeatLink: 'To give up your seat:',
  giveUpPlaceLink: 'To give up your place in line:',
  stopLink: 'To stop these mails:',

  // The pages behind those links.
  giveUpSeat: 'Give up my seat',
  giveUpPlace: 'Give up my place in line',
  gaveUp: 'You have left this event.',
  stop: 'Stop mail about events',
  stopWarning:
    'Your seats and places in line stay as they are, but cancellations and other changes will no longer arrive. To give up a seat, use the link for that in a mail about the event.',
  stopped: 'You will get no more mail about events.',
  deadLink: 'This link no longer works',
  deadLinkAdvice: 'It may have been used already. If not, try the link in a newer mail.',
});
