import type { Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

/** Time for a request that is already on its way over an open connection. */
const GRACE_MS = 250;
const POLL_MS = 2;
const MAX_BACKLOG_MS = 1000;
const MAX_DRAIN_MS = 60_000;

/** The response that a connection is working on. Node has no public way to ask. */
export function responseOn(socket: Socket): ServerResponse | undefined {
  return (socket as { _httpMessage?: ServerResponse })._httpMessage;
}

/** A server's open connections. Node's own `close()` cuts those whose next request is about to arrive. */
export class Connections {
  private readonly sockets = new Set<Socket>();
  private accepted = 0;

  constructor(private readonly server: Server) {
    server.on('connection', (socket: Socket) => {
      this.accepted++;
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    });
  }

  /** Stops listening, also on a second socket, and resolves when every request has had its answer. */
  async drain(twin?: NetServer): Promise<void> {
    await this.acceptBacklog();
    twin?.close();
    NetServer.prototype.close.call(this.server);
    this.server.prependListener('request', (_request, response: ServerResponse) => makeLast(response));
    for (const socket of this.sockets) makeLast(responseOn(socket));

    const deadline = Date.now() + MAX_DRAIN_MS;
    while (this.sockets.size > 0) {
      await this.untilAllClosed(GRACE_MS);
      this.server.closeIdleConnections();
      // Browsers open spare connections and send nothing on them.
      for (const socket of this.sockets)
        if (socket.bytesRead === 0 || isEventStream(socket) || Date.now() > deadline) socket.destroy();
      await wholeTurn();
    }
    this.server.close();
  }

  private async untilAllClosed(patienceMs: number): Promise<void> {
    const deadline = performance.now() + patienceMs;
    while (this.sockets.size > 0 && performance.now() < deadline) await sleep(POLL_MS);
  }

  /** Clients in the kernel's backlog believe that they are connected. Node takes one of them in each turn. */
  private async acceptBacklog(): Promise<void> {
    const deadline = Date.now() + MAX_BACKLOG_MS;
    for (let before = -1; before < this.accepted && Date.now() < deadline;) {
      before = this.accepted;
      await wholeTurn();
    }
  }
}

/** Lets the event loop poll the sockets, and run their `close` events. */
async function wholeTurn(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/** It never ends by itself, and its client connects again. */
function isEventStream(socket: Socket): boolean {
  const head = (responseOn(socket) as { _header?: string | null } | undefined)?._header;
  return /^content-type: text\/event-stream/im.test(head ?? '');
}

function makeLast(response: ServerResponse | undefined): void {
  if (response?.headersSent === false) response.setHeader('connection', 'close');
}
