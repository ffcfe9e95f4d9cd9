import { Inject, Injectable, Optional } from '@nestjs/common';
import type { EntityManager } from 'typeorm';

export interface Attendee {
  personId: number;
  place: 'seat' | 'line' | 'team';
}

export interface AttendanceSource {
  isOrganiser(eventId: number, personId: number): Promise<boolean>;
  /** Each event's members, without its owner. */
  attendeesOf(tx: EntityManager, eventIds: number[]): Promise<Map<number, Attendee[]>>;
  /**
   * Gives a seat to `count` members, after skipping the first `from` members in order of joining. Returns their ids.
   */
  promote(tx: EntityManager, eventId: number, from: number, count: number): Promise<number[]>;
}

/** A global module provides the `AttendanceSource` under this token. */
export const ATTENDANCE_SOURCE = Symbol('AttendanceSource');

/** What events need to know about members. There is no source if the members module has been deleted. */
@Injectable()
export class Attendance {
  constructor(@Optional() @Inject(ATTENDANCE_SOURCE) readonly source?: AttendanceSource) {}
}
