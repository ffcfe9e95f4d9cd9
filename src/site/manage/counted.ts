export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;

export const people = (count: number): string => counted(count, 'person', 'people');

export const willBeMailed = (count: number): string =>
  count === 0 ? 'Nobody will be mailed.' : `${people(count)} will get a mail.`;

/** For the forms that change an event or a series. */
export function editWarning(count: number): string | undefined {
  if (count === 0) return undefined;
  return `If you change the title, time, place, link or note, up to ${people(count)} will get a mail. If you add seats, those who get one are told too.`;
}
