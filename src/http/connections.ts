import type { Server, ServerResponse } from 'node:http';
import { Server as NetServer, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

/** Time for a request that is already on its way over an open connection. */
const GRACE_MS = 250;
const POLL_MS = 2;
const MAX_BACKLOG_MS = 1000;
const MAX_DRAIN_MS = 60_000;

/** The response that a connection is working on. Node has no public API for this. */
export function responseOn(socket: Socket): ServerResponse | undefined {
  return (socket as { _httpMessage?: ServerResponse })._httpMessage;
}

/** Tracks a server's connections for a graceful stop. Node's own `close()` cuts off requests that are just arriving. */
export class Connections {
  private readonly sockets = new Set<Socket>();
  private accepted = 0;

  constructor(private readonly server: Server) {
    const track = (socket: Socket): void => {
      this.accepted++;
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    };
    // With HTTPS, requests belong to the TLS socket that wraps the accepted one.
    server.on('connection', track).on('secureConnection', track);
  }

  /** Stops listening, also on the second server `twin`, and resolves when every request has been answered. */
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
      for (const socket of this.sockets) if (neverEnds(socket) || Date.now() > deadline) socket.destroy();
      await wholeTurn();
    }
    this.server.close();
  }

  private async untilAllClosed(patienceMs: number): Promise<void> {
    const deadline = performance.now() + patienceMs;
    while (this.sockets.size > 0 && performance.now() < deadline) await sleep(POLL_MS);
  }

  /** Clients in the kernel's backlog are already connected. Node accepts one in each turn of the event loop. */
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

/**
 * Whether waiting for the connection is pointless. That is so if a browser opened it in advance and never used it, if
 * it is a WebSocket, or if it streams server-sent events.
 */
function neverEnds(socket: Socket): boolean {
  // Node takes its HTTP parser off a socket that it hands to a WebSocket server.
  if (socket.bytesRead === 0 || (socket as { parser?: unknown }).parser === null) return true;
  const head = (responseOn(socket) as { _header?: string | null } | undefined)?._header;
  return /^content-type: text\/event-stream/im.test(head ?? '');
}

function makeLast(response: ServerResponse | undefined): void {
  if (response?.headersSent === false) response.setHeader('connection', 'close');
}
