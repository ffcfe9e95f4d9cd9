import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { HookOrder, Hooks } from '../../common/hooks';
import { AfterReset, BeforeReset } from '../../common/reset-hooks';
import type { Change, LogPosition } from '../change';
import { ChangeLog } from '../change-log';
import { LogWatcher } from '../log-watcher';
import { type Follower, Following, type FollowingOptions } from './following';
import { Leases } from '../../jobs/leases';
import { ON_CHANGE } from './on-change.decorator';

/** Runs the followers of the log. `@OnChange()` is the short way to declare one. */
@Injectable()
export class FollowersService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly running = new Map<string, { stop(): Promise<void>; startAgain(): void }>();
  private paused: { startAgain(): void }[] = [];

  constructor(
    private readonly log: ChangeLog,
    private readonly watcher: LogWatcher,
    private readonly leases: Leases,
    private readonly hooks: Hooks,
    private readonly host: HttpAdapterHost,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    for (const { options, call } of this.hooks.of(ON_CHANGE)) await this.follow(options.name, call);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([...this.running.keys()].map((name) => this.stop(name)));
  }

  /** Stores a follower's starting position, unless it has a position already. */
  register(name: string, { number }: LogPosition): Promise<void> {
    return this.leases.create(name, number);
  }

  /** Forgets the position. */
  unregister(name: string): Promise<void> {
    return this.leases.remove(name);
  }

  /** The number of the last change that the follower has dealt with. */
  async positionOf(name: string): Promise<number> {
    return (await this.leases.find(name))?.position ?? (await this.log.head()).number;
  }

  /** Calls `take` with each change that is made after this name was first registered. */
  async follow(name: string, take: (change: Change) => unknown): Promise<void> {
    const oneByOne: Follower = async (changes, round) => {
      for (const change of changes) {
        await take(change);
        round.done(change);
        if (round.isOver()) return;
      }
    };
    const register = async (): Promise<void> => this.register(name, await this.log.head());
    await register();
    // A restore or another instance may delete the stored position. The follower is then registered again.
    this.start(name, oneByOne, { ifUnregistered: register });
  }

  /** Starts a follower at its registered position. This does nothing in a command. */
  start(name: string, follower: Follower, options: FollowingOptions = {}): void {
    if (!this.host.httpAdapter) return;
    if (this.running.has(name)) throw new Error(`two followers of changes are named ${name}`);
    const following = new Following(name, follower, this.log, this.leases, options);
    const unwatch = this.watcher.watch((head) => following.notify(head));
    this.running.set(name, {
      stop: () => (unwatch(), following.stop()),
      startAgain: () => this.start(name, follower, options),
    });
  }

  async stop(name: string): Promise<void> {
    const following = this.running.get(name);
    this.running.delete(name);
    await following?.stop();
  }

  /** This runs after the background jobs have stopped, because some of them start followers. */
  @BeforeReset()
  @HookOrder(1)
  protected pause(): Promise<void> {
    this.paused = [...this.running.values()];
    return this.onModuleDestroy();
  }

  @AfterReset()
  @HookOrder(-1)
  protected resume(): void {
    for (const following of this.paused.splice(0)) following.startAgain();
  }
}
