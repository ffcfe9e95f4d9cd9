import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { GoneException, Injectable, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import { Gate } from '../common/gate';
import type { Change, LogPosition } from './change';
import { ChangeLog } from './change-log';
import { cursorOf, toChangeDto } from './dto/changes.dto';
import { LogWatcher } from './log-watcher';

export const MAX_LISTENERS = 5000;
const CHANGES_PER_READ = 500;
const HEARTBEAT_MS = 15_000;
const READ_PATIENCE_MS = 15_000;
const MAX_UNREAD_BYTES = 1_000_000;

interface Listener {
  response: ServerResponse;
  position: LogPosition;
}

const messagesOf = (changes: Change[]): string =>
  changes
    .map((change) => `id: ${cursorOf(change)}\ndata: ${JSON.stringify(toChangeDto(change))}\n\n`)
    .join('');

/** Server-sent events. Not `@Sse()`, which would write each message anew for each listener, and buffer without bound. */
@Injectable()
export class ChangeStreams implements OnModuleDestroy {
  private readonly responses = new Set<ServerResponse>();
  /** Those who have had every change up to `position`, and share one read of the next. */
  private readonly live = new Set<Listener>();
  private position?: LogPosition;
  private stopWatching?: () => void;
  private readonly catchingUp = new Gate({
    size: 1,
    maxWaiting: MAX_LISTENERS,
    refusal: () => new ServiceUnavailableException('too many listeners are catching up; try again shortly'),
  });

  constructor(
    private readonly log: ChangeLog,
    private readonly watcher: LogWatcher,
  ) {}

  /** Throws, before anything is sent, if the stream cannot start there. `open` then sends the headers. */
  async listen(after: LogPosition | undefined, open: () => ServerResponse): Promise<void> {
    if (after) await this.catchingUp.run(() => this.log.after(after, 1));
    const position = after ?? (await this.log.head());
    if (this.responses.size >= MAX_LISTENERS)
      throw new ServiceUnavailableException('this instance has too many listeners; try again shortly');
    const listener = { response: open(), position };
    const { response } = listener;
    if (response.destroyed) return;
    this.responses.add(response);
    const heartbeat = setInterval(() => response.write(':\n\n'), HEARTBEAT_MS);
    response.on('close', () => {
      clearInterval(heartbeat);
      this.drop(listener);
    });
    // An id with no data is no message, but lets a browser resume from here.
    response.write(`retry: 1000\nid: ${cursorOf(position)}\n\n`);
    void this.catchUp(listener, after === undefined).catch(() => response.destroy());
  }

  onModuleDestroy(): void {
    for (const response of this.responses) response.destroy();
  }

  private async catchUp(listener: Listener, isAtEnd: boolean): Promise<void> {
    const { response } = listener;
    while (!response.destroyed) {
      if (isAtEnd && listener.position.number >= (this.position?.number ?? 0)) return this.join(listener);
      const changes = await this.catchingUp.run(() => this.log.after(listener.position, CHANGES_PER_READ));
      listener.position = changes.at(-1) ?? listener.position;
      isAtEnd = changes.length < CHANGES_PER_READ;
      if (!response.write(messagesOf(changes)))
        await once(response, 'drain', { signal: AbortSignal.timeout(READ_PATIENCE_MS) });
      // The others are in a past that has been undone, and the next poll ends them.
      if (changes.length === 0 && listener.position.number < (this.position?.number ?? 0))
        await this.watcher.runNow();
    }
  }

  private join(listener: Listener): void {
    this.live.add(listener);
    this.position ??= listener.position;
    this.stopWatching ??= this.watcher.watch((head) => this.broadcast(head));
  }

  private drop(listener: Listener): void {
    this.responses.delete(listener.response);
    if (!this.live.delete(listener) || this.live.size > 0) return;
    this.stopWatching?.();
    [this.stopWatching, this.position] = [undefined, undefined];
  }

  private async broadcast(head: LogPosition): Promise<void> {
    const from = this.position;
    if (!from || (from.number === head.number && from.at === head.at)) return;
    const changes = await this.log.after(from, 4 * CHANGES_PER_READ).catch((error: unknown) => {
      if (!(error instanceof GoneException)) throw error;
      // They connect again, and each gets its own 410.
      for (const listener of this.live) this.end(listener);
      return [];
    });
    const last = changes.at(-1);
    if (!last || this.position !== from) return;
    this.position = last;
    const all = Buffer.from(messagesOf(changes));
    for (const listener of this.live) {
      const { response, position } = listener;
      if (response.writableLength > MAX_UNREAD_BYTES) this.end(listener);
      else
        response.write(
          position.number <= from.number
            ? all
            : messagesOf(changes.filter(({ number }) => number > position.number)),
        );
    }
  }

  private end(listener: Listener): void {
    listener.response.destroy();
    this.drop(listener);
  }
}
