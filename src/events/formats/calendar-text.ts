/** iCalendar text has one kind of line break, and no control character but the tab. */
export function asCalendarText(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(/(?![\t\n])\p{Cc}/gu, '');
}

/** Its value is the last line of `DESCRIPTION`, which is there only because Google Calendar does not show `URL`. */
export const ADDED_LINE_PROPERTY = 'X-CODING-EVENTS-ADDED-LINE';
/** The event's `url` as it is stored, where `URL` had to be percent-encoded. */
export const STORED_URL_PROPERTY = 'X-CODING-EVENTS-URL';
/** Marks a `URL` that is the event's page, because the event has no `url`. An import does not store it. */
export const IS_PAGE_PROPERTY = 'X-CODING-EVENTS-URL-IS-PAGE';
