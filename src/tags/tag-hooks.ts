import type { EntityManager } from 'typeorm';
import { Hook } from '../common/hooks';

// `events/` imports `tags/`, so `tags/` cannot import `events/`. These two hooks let tags reach the events that have
// them.

export interface TagChange {
  tx: EntityManager;
  actorId?: number;
  /** Renames or deletes the tag. */
  write: () => Promise<unknown>;
}

export const CHANGE_TAG = new Hook<(tagId: number, change: TagChange) => Promise<void>>('ChangesTag');
export const COUNT_UPCOMING = new Hook<() => Promise<Map<number, number>>>('CountsUpcoming');

/** Marks the one method that carries out a tag's change, and logs it for each event that has the tag. */
export const ChangesTag = (): MethodDecorator => CHANGE_TAG.mark();

/** Marks the one method that counts the upcoming events, by the id of each tag. */
export const CountsUpcoming = (): MethodDecorator => COUNT_UPCOMING.mark();
