import { Injectable } from '@nestjs/common';
import { PeopleService } from '../auth/people.service';
import {
  BeforeDeletePerson,
  OnClearOut,
  OnErase,
  OnRevoke,
  OnWithdraw,
  type PersonHookContext,
} from '../auth/person-hooks';

/** Calls the deprecated lists of listeners from the hooks that replace them. */
@Injectable()
export class ListenerBridge {
  constructor(private readonly people: PeopleService) {}

  @OnWithdraw()
  withdraw(personId: number, context: PersonHookContext): Promise<void> {
    return this.people.onWithdrawal.call(personId, context);
  }

  @OnErase()
  erase(personId: number, context: PersonHookContext): Promise<void> {
    return this.people.onErasure.call(personId, context);
  }

  @BeforeDeletePerson()
  delete(personId: number, context: PersonHookContext): Promise<void> {
    return this.people.onDeletion.call(personId, context);
  }

  @OnRevoke()
  revoke(personId: number, context: PersonHookContext): Promise<void> {
    return this.people.onRevocation.call(personId, context);
  }

  @OnClearOut()
  clearOut(personId: number, context: PersonHookContext): Promise<void> {
    return this.people.onClearOut.call(personId, context);
  }
}
