import { ForbiddenException, Injectable, PreconditionFailedException } from '@nestjs/common';
import { type Caller, mayManage } from '../../auth/caller';
import type { Precondition } from '../../http/conditions';
import { etagOf } from '../dto/event.dto';
import type { StoredEvent } from '../event.entity';
import { EventPresenter } from '../extensions/event-presenter';
import { Attendance } from './attendance';

@Injectable()
export class EventRights {
  constructor(
    private readonly attendance: Attendance,
    private readonly presenter: EventPresenter,
  ) {}

  /** Whether the caller is the event's owner, one of its organisers, or an admin. */
  async manages(caller: Caller, event: Pick<StoredEvent, 'id' | 'ownerId'>): Promise<boolean> {
    if (mayManage(caller, event)) return true;
    return Boolean(caller.person && (await this.attendance.source?.isOrganiser(event.id, caller.person.id)));
  }

  async assertMayChange(caller: Caller, event: StoredEvent, precondition?: Precondition): Promise<void> {
    if (!(await this.manages(caller, event)))
      throw new ForbiddenException("only the event's owner, an organiser or an admin may change it");
    await this.assertPrecondition(event, precondition);
  }

  /**
   * New code should check its precondition with `assertPrecondition()`, whose ETag includes the fields that modules
   * add.
   */
  assertMayDelete(caller: Caller, event: StoredEvent, precondition?: Precondition): void {
    if (!mayManage(caller, event))
      throw new ForbiddenException("only the event's owner or an admin may delete it");
    if (precondition && !precondition(etagOf(this.presenter.toDto(event)))) throw staleEtag();
  }

  async assertPrecondition(event: StoredEvent, precondition?: Precondition): Promise<void> {
    if (precondition && !precondition(etagOf(await this.presenter.presentOne(event)))) throw staleEtag();
  }
}

export function staleEtag(): PreconditionFailedException {
  return new PreconditionFailedException(
    "the event's ETag does not meet the condition; fetch the event, and send its ETag in If-Match",
  );
}
