import { Injectable } from '@nestjs/common';
import { EntityManager } from 'typeorm';
import { dialectOf } from '../../database/dialect';
import { selectEntities } from '../../database/rows';
import { query, sql } from '../../database/sql';
import { BeforeSeriesRemoval } from '../../events/editing/series-removal.decorator';
import type { CodingEvent, StoredEvent } from '../../events/event.entity';
import { isOver } from '../../events/time/event-times';
import { type SignupDto, toSignupDto } from '../dto/signup.dto';
import { Signup } from './signup.entity';

export type EventKey = Pick<CodingEvent, 'id' | 'seriesId'>;

@Injectable()
export class SignupsRepository {
  constructor(private readonly manager: EntityManager) {}

  /**
   * Returns a function that gives the signup for an event: the event's own, or else its series' signup, or else an
   * empty signup.
   */
  async load(events: readonly EventKey[], db = this.manager): Promise<(event: EventKey) => SignupDto> {
    const dialect = dialectOf(db);
    const eventIds = events.map(({ id }) => id);
    const seriesIds = events.flatMap(({ seriesId }) => seriesId ?? []);
    const signups = await selectEntities(
      db,
      Signup,
      's',
      sql`FROM signups s
        WHERE ${dialect.isIn(sql`s.event_id`, eventIds)} OR ${dialect.isIn(sql`s.series_id`, seriesIds)}`,
    );
    return ({ id, seriesId }) =>
      toSignupDto(
        signups.find((signup) => signup.eventId === id) ??
          signups.find((signup) => seriesId !== null && signup.seriesId === seriesId),
      );
  }

  async findFor(event: EventKey): Promise<SignupDto> {
    return (await this.load([event]))(event);
  }

  /** The caller holds the lock of the event or the series. Without `signup`, the stored one is only removed. */
  async replace(owner: { eventId: number } | { seriesId: number }, signup?: SignupDto): Promise<void> {
    await this.manager.delete(Signup, owner);
    if (signup) await this.manager.insert(Signup, { ...owner, ...signup });
  }

  /** Gives a date that leaves its series a copy of the series' signup, unless the date has its own. */
  async detachFromSeries(event: EventKey): Promise<void> {
    if (event.seriesId !== null) await this.replace({ eventId: event.id }, await this.findFor(event));
  }

  /**
   * Copies the series' signup to the dates that remain. A date that is under way still needs its note, and a cancelled
   * date needs its questions if it is scheduled again.
   */
  @BeforeSeriesRemoval()
  protected async keepForRemaining(dates: StoredEvent[]): Promise<void> {
    const signupOf = await this.load(dates);
    for (const date of dates) {
      const signup = signupOf(date);
      const isEmpty = signup.note === null && signup.questions.length === 0;
      if (!isEmpty && !isOver(date)) await this.replace({ eventId: date.id }, signup);
    }
  }

  /** The ids of the series' dates that have no signup of their own. */
  async datesFollowing(seriesId: number): Promise<number[]> {
    const rows = await query<{ id: number }>(
      this.manager,
      sql`SELECT e.id FROM series_dates d JOIN events e ON e.id = d.event_id
        WHERE d.series_id = ${seriesId} AND e.series_id = ${seriesId}
        AND NOT EXISTS (SELECT 1 FROM signups s WHERE s.event_id = e.id)`,
    );
    return rows.map(({ id }) => id);
  }

  ownedBy(personId: number): Promise<Signup[]> {
    return selectEntities(
      this.manager,
      Signup,
      's',
      sql`FROM signups s WHERE s.event_id IN (SELECT id FROM events WHERE owner_id = ${personId})
        OR s.series_id IN (SELECT id FROM series WHERE owner_id = ${personId}) ORDER BY s.id`,
    );
  }
}
