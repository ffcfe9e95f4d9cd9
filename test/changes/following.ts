import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { onCleanup } from '../support/cleanup';
import type { Client } from '../support/client';

/** A client that polls the log from its present end. */
export async function follow(client: Client) {
  const follower = {
    cursor: (await client.read('/api/changes')).cursor as string,
    async next(from = client) {
      const changes: ReturnType<typeof JSON.parse>[] = [];
      for (let more = true; more;) {
        const page = await from.read(`/api/changes?after=${follower.cursor}`);
        changes.push(...page.changes);
        [follower.cursor, more] = [page.cursor, page.more];
      }
      return changes;
    },
    /** As `event.created 1`. */
    lines: async () => (await follower.next()).map(({ type, eventId }) => `${type} ${eventId}`),
  };
  return follower;
}

export async function connectStream({ url }: Client, query = '', headers = {}): Promise<IncomingMessage> {
  const request = get(`${url}/api/changes${query}`, {
    agent: false,
    headers: { accept: 'text/event-stream', ...headers },
  });
  const [response] = await once(request, 'response');
  onCleanup(() => request.destroy());
  return response.on('error', () => undefined);
}

export async function openStream(client: Client, query = '', headers = {}) {
  const response = await connectStream(client, query, headers);
  const stream = {
    response,
    text: '',
    messages: () =>
      [...stream.text.matchAll(/^id: (.*)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
        id,
        ...JSON.parse(data),
      })),
  };
  response.setEncoding('utf8').on('data', (text) => (stream.text += text));
  return stream;
}
