import type { EntityManager } from 'typeorm';
import { Hook } from '../common/hooks';

export interface PersonHookContext {
  /** The transaction. Injected repositories and services join it by themselves. */
  tx: EntityManager;
  /** The person who asked for the change, if a person did. */
  actorId?: number;
}

export type PersonHook = Hook<(personId: number, context: PersonHookContext) => unknown>;

export const WITHDRAW: PersonHook = new Hook('OnWithdraw');
export const PREPARE_ERASURE: PersonHook = new Hook('PrepareErasure');
export const ERASE: PersonHook = new Hook('OnErase');
export const DELETE_PERSON: PersonHook = new Hook('BeforeDeletePerson');
export const REVOKE: PersonHook = new Hook('OnRevoke');
export const CLEAR_OUT: PersonHook = new Hook('OnClearOut');
export const EXPORT = new Hook<(personId: number) => unknown, { name: string }>('OnExport');

/** Runs when a person is suspended or erased, to give up their seats and roles. It runs before `@OnErase()`. */
export const OnWithdraw = (): MethodDecorator => WITHDRAW.mark();

/** Runs inside the transaction that erases a person, to delete what a module stores about them. */
export const OnErase = (): MethodDecorator => ERASE.mark();

/**
 * Runs before the transaction that erases a person, for data that may be too much for one short transaction. As with
 * `@OnClearOut()`, a method does a part and returns true. A small remainder is left for the erasure itself.
 */
export const PrepareErasure = (): MethodDecorator => PREPARE_ERASURE.mark();

/** Runs just before an erased person's row is deleted. It does not run for a suspended person, whose row stays. */
export const BeforeDeletePerson = (): MethodDecorator => DELETE_PERSON.mark();

/** Runs inside the transaction that revokes a person's tokens. */
export const OnRevoke = (): MethodDecorator => REVOKE.mark();

/**
 * Runs when an admin deletes everything that a person owns. A method that has much to delete should delete a part
 * and return true. The transaction then commits, and the hooks run again in a new one.
 */
export const OnClearOut = (): MethodDecorator => CLEAR_OUT.mark();

/** Adds the method's result, under `name`, to `GET /api/me/data`. */
export const OnExport = (name: string): MethodDecorator => EXPORT.mark({ name });
