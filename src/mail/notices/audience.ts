import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { groupBy } from '../../common/collections';
import { Attendance, type Attendee } from '../../events/editing/attendance';
import type { StoredEvent } from '../../events/event.entity';

@Injectable()
export class Audience {
  constructor(
    private readonly attendance: Attendance,
    private readonly db: EntityManager,
  ) {}

  /** An event's members, its owner among them. */
  async of({ id, ownerId }: Pick<StoredEvent, 'id' | 'ownerId'>): Promise<Attendee[]> {
    const members = (await this.attendance.source?.attendeesOf(this.db, [id]))?.get(id) ?? [];
    return ownerId === null ? members : [{ personId: ownerId, place: 'team' }, ...members];
  }

  async seatedAt(id: number): Promise<number[]> {
    const members = await this.of({ id, ownerId: null });
    return members.filter(({ place }) => place === 'seat').map(({ personId }) => personId);
  }
}

export function byPlace(members: Attendee[]): { place: Attendee['place']; personIds: number[] }[] {
  return [...groupBy(members, ({ place }) => place)].map(([place, group]) => ({
    place,
    personIds: group.map(({ personId }) => personId),
  }));
}
