import type { Person } from '../auth/person.entity';
import type { Attendee } from '../events/editing/attendance';

export const ROLES = ['owner', 'organiser', 'member'] as const;

export type Role = (typeof ROLES)[number];

export interface Place {
  role: Role;
  /** In the waiting list, from 1. Null for all who do not wait. */
  position: number | null;
}

export interface Member extends Place, Pick<Person, 'id' | 'name' | 'email'> {
  /** Rises in the order of joining. The owner's is 0. */
  order: number;
}

export function placeOf({ role, position }: Place): Attendee['place'] {
  if (role !== 'member') return 'team';
  return position === null ? 'seat' : 'line';
}
