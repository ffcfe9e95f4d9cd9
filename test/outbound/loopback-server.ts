import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onCleanup } from '../support/cleanup';

/** A server of the test's own. `answer` may be replaced at any time. */
export async function startServer(answer: RequestListener, host = '127.0.0.1') {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    remote.answer(request, response);
  }).listen(0, host);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const remote = { answer, requests, port, url: `http://${host}:${port}` };
  onCleanup(() => server.close().closeAllConnections());
  return remote;
}
