import type { ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { startServer } from '../outbound/loopback-server';
import type { Client } from '../support/client';
import { eventually } from '../support/waiting';

export const ON_LOOPBACK = { OUTBOUND_ALLOW: '127.0.0.1' };
export const SECRET_PATH = '/hooks/T0PS3CRET';

/** Takes posts on loopback. `answer` gives a status, or else answers by itself or never. It may be replaced. */
export async function startReceiver(answer: (post, response: ServerResponse) => unknown = () => 204) {
  const server = await startServer(async (request, response) => {
    const raw = await text(request).catch(() => undefined);
    if (raw === undefined) return;
    const { url, headers } = request;
    const post = { url, headers, raw, id: headers['webhook-id'], body: JSON.parse(raw), at: Date.now() };
    receiver.posts.push(post);
    const status = await receiver.answer(post, response);
    if (typeof status === 'number') response.writeHead(status).end();
  });
  const receiver = {
    answer,
    origin: server.url,
    url: server.url + SECRET_PATH,
    posts: [] as ReturnType<typeof JSON.parse>[],
    eventIds: () => receiver.posts.map(({ body }) => body.data.eventId),
    /** Waits until there have been so many. */
    got: (count: number) => eventually(() => receiver.posts.length >= count && receiver.posts),
  };
  return receiver;
}

/** A new webhook, with a receiver of its own. */
export async function subscribe(api: Client, fields = {}, answer?: Parameters<typeof startReceiver>[0]) {
  const receiver = await startReceiver(answer);
  const { status, body, headers } = await api.post('/api/webhooks', { url: receiver.url, ...fields });
  expect(status).toBe(201);
  const path = `/api/webhooks/${body.id}`;
  const until = (check: (webhook) => unknown) =>
    eventually(async () => {
      const webhook = await api.read(path);
      return check(webhook) && webhook;
    });
  return Object.assign(receiver, { created: body, location: headers.location, path, until });
}
