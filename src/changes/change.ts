export const CHANGE_TYPES = [
  'event.created',
  'event.updated',
  'event.cancelled',
  'event.deleted',
  'member.joined',
  'member.left',
  'member.promoted',
  'member.updated',
] as const;

export type ChangeType = (typeof CHANGE_TYPES)[number];

export interface NewChange<Details = unknown> {
  type: ChangeType;
  eventId: number;
  /** Who made it, if a person did. */
  actorId?: number | null;
  /** The member whom it is about. */
  personId?: number | null;
  /** Facts that followers cannot look up later, such as a deleted event's title. No client sees them. */
  details?: Details;
}

/** Where a change stands in the log. The time detects a cursor from before a restore. */
export interface LogPosition {
  number: number;
  at: number;
}

export type Change<Details = unknown> = NewChange<Details> & LogPosition;
