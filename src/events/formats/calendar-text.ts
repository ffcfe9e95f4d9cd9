/** iCalendar text has one kind of line break, and no control character but the tab. */
export function asCalendarText(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(/(?![\t\n])\p{Cc}/gu, '');
}

/**
 * Holds the line that the feed appends to `DESCRIPTION` because Google Calendar does not show `URL`. An import
 * removes that line.
 */
export const ADDED_LINE_PROPERTY = 'X-CODING-EVENTS-ADDED-LINE';
/** Holds the event's `url` as it is stored, if `URL` had to be percent-encoded. */
export const STORED_URL_PROPERTY = 'X-CODING-EVENTS-URL';
/** Marks a `URL` that is the event's page, because the event has no `url`. An import does not store it. */
export const IS_PAGE_PROPERTY = 'X-CODING-EVENTS-URL-IS-PAGE';
