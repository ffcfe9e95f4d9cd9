import { calendarOf, inDays } from '../files/calendars';
import { startServer } from '../outbound/loopback-server';
import type { Client } from '../support/client';
import { Site } from '../support/site';
import { AUTH_SECRET } from '../support/tokens';
import { eventually } from '../support/waiting';

export const SECRET_PATH = '/private-5f3a9c/basic.ics';

export const createSite = () => Site.create({ AUTH_SECRET, OUTBOUND_ALLOW: '127.0.0.1' });

export const entry = (uid: string, days: number, ...more: string[]) => [
  ...more,
  `UID:${uid}`,
  `SUMMARY:Event ${uid}`,
  `DTSTART:${inDays(days)}`,
];

/** A server with one calendar, which `publish` replaces. */
export async function startCalendar(...events: string[][]) {
  const server = await startServer(() => undefined);
  const publish = (...later: string[][]) =>
    void (server.answer = (_request, response) => response.end(calendarOf(...later)));
  publish(...events);
  return Object.assign(server, { publish, address: server.url + SECRET_PATH });
}

/** Adds a source, and gives it as it is after its first fetch. */
export async function follow(admin: Client, url: string, tags?: string[]) {
  const { body } = await admin.post('/api/sources', { url, tags });
  return eventually(async () => {
    const source = await admin.read(`/api/sources/${body.id}`);
    return source.checkedAt && source;
  });
}
