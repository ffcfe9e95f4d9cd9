import { ConflictException } from '@nestjs/common';
import type { EventDto } from '../../events/dto/event.dto';
import { isOver, joinWindowOf } from '../../events/time/event-times';

export const JOINING_STATES = ['open', 'notYet', 'closed', 'cancelled', 'over'] as const;

export interface Joining {
  joining: (typeof JOINING_STATES)[number];
  /** An instant in UTC with `notYet`, and otherwise null. */
  opensAt: string | null;
}

type Timing = Pick<EventDto, 'status' | 'date' | 'endDate' | 'timeZone' | 'joinFrom' | 'joinUntil'>;

/** What a page should say about joining the event. */
export function joiningOf(event: Timing): Joining {
  return event.status !== 'cancelled' && isOver(event) ? { joining: 'over', opensAt: null } : windowOf(event);
}

/** An event that is over can still be joined, unless its `joinUntil` has passed. */
export function assertOpen(event: Timing): void {
  const { joining, opensAt } = windowOf(event);
  if (joining === 'cancelled') throw new ConflictException('the event is cancelled');
  if (joining === 'closed') throw new ConflictException('joining has closed; ask those who run the event');
  if (joining === 'notYet') {
    const isRelative = event.joinFrom?.startsWith('-');
    throw new ConflictException(`joining opens at ${isRelative ? opensAt : event.joinFrom}; come back then`);
  }
}

function windowOf(event: Timing): Joining {
  if (event.status === 'cancelled') return { joining: 'cancelled', opensAt: null };
  const [opensAt, closesAt] = joinWindowOf(event);
  const now = Date.now();
  if (now < opensAt) return { joining: 'notYet', opensAt: new Date(opensAt).toISOString() };
  return { joining: now > closesAt ? 'closed' : 'open', opensAt: null };
}
