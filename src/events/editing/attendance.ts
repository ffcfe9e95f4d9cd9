import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';

export interface Attendee {
  personId: number;
  place: 'seat' | 'line' | 'team';
}

export interface AttendanceSource {
  isOrganiser(eventId: number, personId: number): Promise<boolean>;
  /** Each event's members, its owner aside. */
  attendeesOf(tx: EntityManager, eventIds: number[]): Promise<Map<number, Attendee[]>>;
  /** The people in the line of members, from a place on. The first has place 0. */
  peopleInLine(tx: EntityManager, eventId: number, from: number, count: number): Promise<number[]>;
}

/** What events need to know of members. It is nothing, unless the module of members is there to tell. */
@Injectable()
export class Attendance {
  source?: AttendanceSource;
}
