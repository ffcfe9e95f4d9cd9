import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { GoneException, Injectable, type OnModuleDestroy, ServiceUnavailableException } from '@nestjs/common';
import { BeforeReset } from '../common/reset-hooks';
import { coalesce } from '../common/coalesce';
import { groupBy } from '../common/collections';
import { giveWay } from '../common/give-way';
import { Semaphore } from '../common/semaphore';
import type { Change, LogPosition } from './change';
import { ChangeLog } from './change-log';
import { cursorOf, toChangeDto } from './dto/changes.dto';
import { LogWatcher } from './log-watcher';

export const MAX_LISTENERS = 5000;
const CHANGES_PER_READ = 500;
/** A listener that is at most this many changes behind has only reconnected. */
const SHORT_LAG = 100;
const HEARTBEAT_MS = 15_000;
const READ_PATIENCE_MS = 15_000;
const MAX_UNREAD_BYTES = 1_000_000;

interface Listener {
  response: ServerResponse;
  position: LogPosition;
  /** The client's address, or its network for IPv6. */
  client: string;
}

interface Batch {
  changes: Change[];
  messages: Buffer;
}

const isSamePosition = (one: LogPosition, other: LogPosition): boolean =>
  one.number === other.number && one.at === other.at;

const messagesOf = (changes: Change[]): string =>
  changes
    .map((change) => `id: ${cursorOf(change)}\ndata: ${JSON.stringify(toChangeDto(change))}\n\n`)
    .join('');

const newQueue = (): Semaphore =>
  new Semaphore({
    size: 1,
    maxWaiting: MAX_LISTENERS,
    refusal: () => new ServiceUnavailableException('too many listeners are catching up; try again shortly'),
  });

/** Server-sent events. Nest's `@Sse()` would format each message once for each listener, and buffer without bound. */
@Injectable()
export class ChangeStreams implements OnModuleDestroy {
  private readonly listeners = new Set<Listener>();
  /** The listeners that have received every change up to `position`. They share one read of the next changes. */
  private readonly live = new Set<Listener>();
  private position?: LogPosition;
  private stopWatching?: () => void;
  /** Listeners read in turns. There are two queues, so that a reconnection never waits behind long replays. */
  private readonly queues = { shortLag: newQueue(), longLag: newQueue() };
  /** A batch that many listeners share is written to a few of them at a time. */
  private readonly replayWrites = new Semaphore({ size: 20 });
  private readonly waitingReads = new Map<string, Promise<Batch>>();
  /** Lets a crowd of new listeners in first, so that they share their reads and other new connections need not wait. */
  private readonly gatherArrivals = coalesce(giveWay);

  constructor(
    private readonly log: ChangeLog,
    private readonly watcher: LogWatcher,
  ) {}

  /** Throws before anything is sent if the stream cannot start at `after`. Otherwise `open` sends the headers. */
  async listen(after: LogPosition | undefined, client: string, open: () => ServerResponse): Promise<void> {
    await this.gatherArrivals();
    const head = await this.log.head();
    const position = after ?? head;
    const isAtEnd = isSamePosition(position, head);
    const queue = head.number - position.number > SHORT_LAG ? this.queues.longLag : this.queues.shortLag;
    if (!isAtEnd) await this.read(queue, position, 1);
    if (this.listeners.size >= MAX_LISTENERS) this.makeRoomFor(client);
    const listener = { response: open(), position, client };
    const { response } = listener;
    if (response.destroyed) return;
    this.listeners.add(listener);
    const heartbeat = setInterval(() => response.write(':\n\n'), HEARTBEAT_MS);
    response.on('close', () => {
      clearInterval(heartbeat);
      this.drop(listener);
    });
    // A browser does not deliver an id with no data as a message, but does use the id to resume.
    response.write(`retry: 1000\nid: ${cursorOf(position)}\n\n`);
    void this.catchUp(listener, queue, isAtEnd).catch(() => response.destroy());
  }

  @BeforeReset()
  onModuleDestroy(): void {
    for (const { response } of this.listeners) response.destroy();
  }

  /** Closes the oldest stream of the client that has the most, so that no client can take all the places. */
  private makeRoomFor(client: string): void {
    const byClient = groupBy(this.listeners, (listener) => listener.client);
    const largest = [...byClient.values()].reduce((most, own) => (own.length > most.length ? own : most), []);
    if (!largest[0] || largest.length <= (byClient.get(client)?.length ?? 0) + 1)
      throw new ServiceUnavailableException('this instance has too many listeners; try again shortly');
    this.end(largest[0]);
  }

  private async catchUp(listener: Listener, queue: Semaphore, isAtEnd: boolean): Promise<void> {
    const { response } = listener;
    while (!response.destroyed) {
      if (isAtEnd && listener.position.number >= (this.position?.number ?? 0)) return this.join(listener);
      const { changes, messages } = await this.read(queue, listener.position, CHANGES_PER_READ);
      if (queue === this.queues.longLag) await this.replayWrites.run(giveWay);
      if (response.destroyed) return;
      listener.position = changes.at(-1) ?? listener.position;
      isAtEnd = changes.length < CHANGES_PER_READ;
      if (!response.write(messages))
        await once(response, 'drain', { signal: AbortSignal.timeout(READ_PATIENCE_MS) });
      // The live listeners are ahead of the log, so a restore has undone their changes. A poll disconnects them.
      if (changes.length === 0 && listener.position.number < (this.position?.number ?? 0))
        await this.watcher.runNow();
    }
  }

  /** After an outage many listeners have the same cursor, so they share any read of it that has not begun. */
  private read(queue: Semaphore, position: LogPosition, limit: number): Promise<Batch> {
    const isLong = queue === this.queues.longLag;
    const key = [position.number, position.at, limit, isLong].join();
    const waiting = this.waitingReads.get(key);
    if (waiting) return waiting;
    const forget = (): void => {
      if (this.waitingReads.get(key) === batch) this.waitingReads.delete(key);
    };
    const batch: Promise<Batch> = queue.run(async () => {
      if (isLong && limit > 1) await giveWay();
      forget();
      const changes = await this.log.after(position, limit);
      return { changes, messages: Buffer.from(messagesOf(changes)) };
    });
    this.waitingReads.set(key, batch);
    batch.catch(forget);
    return batch;
  }

  private join(listener: Listener): void {
    this.live.add(listener);
    this.position ??= listener.position;
    this.stopWatching ??= this.watcher.watch((head) => this.broadcast(head));
  }

  private drop(listener: Listener): void {
    this.listeners.delete(listener);
    if (!this.live.delete(listener) || this.live.size > 0) return;
    this.stopWatching?.();
    [this.stopWatching, this.position] = [undefined, undefined];
  }

  private async broadcast(head: LogPosition): Promise<void> {
    const from = this.position;
    if (!from || isSamePosition(from, head)) return;
    const changes = await this.log.after(from, 4 * CHANGES_PER_READ).catch((error: unknown) => {
      if (!(error instanceof GoneException)) throw error;
      // The clients reconnect, and then each gets its own 410.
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
