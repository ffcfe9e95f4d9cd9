import { ConflictException, NotFoundException } from '@nestjs/common';
import type { Person } from '../auth/person.entity';
import type { Attendee } from '../events/editing/attendance';
import type { Answers } from './signup/answers';

export const ROLES = ['owner', 'organiser', 'member'] as const;

export type Role = (typeof ROLES)[number];

export interface Place {
  role: Role;
  /** The place in the waiting list, from 1. It is null for everyone who does not wait. */
  position: number | null;
}

/** What only the member and the event's managers may see. */
export interface Details {
  answers: Answers;
  arrivedAt: string | null;
}

export interface Member extends Place, Details, Pick<Person, 'id' | 'name' | 'email'> {
  eventId: number;
  /** Rises in the order of joining: the id of the membership, or 0 for the owner. */
  order: number;
}

export const NO_DETAILS: Details = { answers: {}, arrivedAt: null };

/** The owner has no membership row, and so no answers or arrival. */
export const OWNER: Place & Details = { role: 'owner', position: null, ...NO_DETAILS };

export function memberNotFound(eventId: number, memberId: number): never {
  throw new NotFoundException(`no member of event ${eventId} has id ${memberId}`);
}

export function erasedMeanwhile(): never {
  throw new ConflictException('you erased yourself while this request ran; send it again to start anew');
}

export function placeOf({ role, position }: Place): Attendee['place'] {
  if (role !== 'member') return 'team';
  return position === null ? 'seat' : 'line';
}
