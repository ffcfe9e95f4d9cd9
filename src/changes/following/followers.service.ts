import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { DiscoveryService, HttpAdapterHost } from '@nestjs/core';
import type { Change } from '../change';
import { ChangeLog } from '../change-log';
import { LogWatcher } from '../log-watcher';
import { type Follower, Following } from './following';
import { Leases } from './leases';
import { followersOf } from './on-change.decorator';

type Methods = Record<string, (change: Change) => unknown>;

/** The one way to follow the log. `@OnChange()` is its short form. */
@Injectable()
export class FollowersService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stops = new Map<string, () => Promise<void>>();

  constructor(
    private readonly log: ChangeLog,
    private readonly watcher: LogWatcher,
    private readonly leases: Leases,
    private readonly discovery: DiscoveryService,
    private readonly host: HttpAdapterHost,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const providers = new Set(
      this.discovery.getProviders().map(({ instance }) => instance as object | undefined),
    );
    for (const provider of providers) {
      for (const [method, name] of followersOf(provider)) {
        await this.register(name);
        this.startOneByOne(name, (change) => (provider as Methods)[method]?.(change));
      }
    }
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([...this.stops.keys()].map((name) => this.stop(name)));
  }

  /** Stores a position at the log's present end, unless the name has one. */
  async register(name: string): Promise<void> {
    await this.leases.create(name, (await this.log.head()).number);
  }

  /** Forgets the position. */
  unregister(name: string): Promise<void> {
    return this.leases.remove(name);
  }

  /** How many changes the follower has yet to deal with. On a server, numbers may have been skipped. */
  async backlogOf(name: string): Promise<number> {
    const [head, state] = [await this.log.head(), await this.leases.find(name)];
    return Math.max(0, head.number - (state?.position ?? head.number));
  }

  /** Follows from the registered position. A command follows nothing. */
  start(name: string, follower: Follower): void {
    if (!this.host.httpAdapter) return;
    if (this.stops.has(name)) throw new Error(`two followers of changes are named ${name}`);
    const following = new Following(name, follower, this.log, this.leases);
    const unwatch = this.watcher.watch((head) => following.notify(head));
    this.stops.set(name, () => (unwatch(), following.stop()));
  }

  startOneByOne(name: string, take: (change: Change) => unknown): void {
    this.start(name, async (changes, round) => {
      for (const change of changes) {
        if (round.signal.aborted) return;
        await take(change);
        round.done(change);
      }
    });
  }

  async stop(name: string): Promise<void> {
    const stop = this.stops.get(name);
    this.stops.delete(name);
    await stop?.();
  }
}
