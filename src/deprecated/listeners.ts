import type { EntityManager } from 'typeorm';

type Listener = (tx: EntityManager, id: number, actorId?: number) => Promise<unknown>;

/** Callbacks that a module adds from its constructor. Each list has a hook decorator that replaces it. */
export class Listeners {
  private readonly listeners: Listener[] = [];

  add(listener: Listener): void {
    this.listeners.push(listener);
  }

  async call(id: number, { tx, actorId }: { tx: EntityManager; actorId?: number }): Promise<void> {
    for (const listener of this.listeners) await listener(tx, id, actorId);
  }
}

/** The lists that `PeopleService` inherits. `ListenerBridge` calls them. */
export class PersonListeners {
  /** @deprecated Use `@OnWithdraw()`. */
  readonly onWithdrawal = new Listeners();
  /** @deprecated Use `@OnErase()`. */
  readonly onErasure = new Listeners();
  /** @deprecated Use `@BeforeDeletePerson()`. */
  readonly onDeletion = new Listeners();
  /** @deprecated Use `@OnRevoke()`. */
  readonly onRevocation = new Listeners();
  /** @deprecated Use `@OnClearOut()`. */
  readonly onClearOut = new Listeners();
}
