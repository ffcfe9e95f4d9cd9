import { Injectable } from '@nestjs/common';
import { type EntityManager, In } from 'typeorm';
import { present } from '../../common/collections';
import { Hooks } from '../../common/hooks';
import { insertEntities } from '../../database/rows';
import { Attendance } from '../../events/editing/attendance';
import type { Cause } from '../../events/editing/change-details';
import { type EventEdit, EventEditor } from '../../events/editing/event-editor';
import { BEFORE_SERIES_REMOVAL } from '../../events/editing/series-removal.decorator';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { isOver } from '../../events/time/event-times';
import { Series } from '../series.entity';
import { SeriesDate } from './series-date.entity';
import { changesToFollow, daysInReach, daysOfSeries, fieldsOn, isEditedByItself, today } from './template';

/** Keeps a series' events in sync with the series, which the caller must have locked. */
@Injectable()
export class SeriesDates {
  constructor(
    private readonly editor: EventEditor,
    private readonly events: EventsRepository,
    private readonly attendance: Attendance,
    private readonly hooks: Hooks,
  ) {}

  /** Creates the dates that are due, except those that the series has created before. */
  async fill(tx: EntityManager, series: Series, cause: Cause): Promise<void> {
    const { id: seriesId, ownerId } = series;
    const made = new Set((await tx.findBy(SeriesDate, { seriesId })).map(({ day }) => day));
    const due = daysOfSeries(series, daysInReach(series))
      .filter((day) => !made.has(day))
      .map((day) => ({ day, fields: fieldsOn(series, day) }))
      .filter(({ fields }) => !isOver(fields));
    const events = await this.editor.insert(
      tx,
      due.map(({ fields }) => ({ fields, ownerId, seriesId })),
      cause,
    );
    await insertEntities(
      tx,
      SeriesDate,
      due.map(({ day }, index) => ({
        seriesId,
        day,
        eventId: present(events[index]).id,
        isDropped: 0 as const,
      })),
    );
    await tx.update(Series, seriesId, { filledOn: today() });
  }

  /**
   * Applies a change of the series to the dates that have not started. Without `current`, the series is being
   * deleted.
   */
  async follow(tx: EntityManager, former: Series, current: Series | undefined, cause: Cause): Promise<void> {
    const dates = await this.lockDates(tx, former.id);
    const days = dates.map(({ day }) => day);
    const formerDays = new Set(daysOfSeries(former, days));
    const currentDays = new Set(current && daysOfSeries(current, days));
    const attendees = await this.attendance.source?.attendeesOf(
      tx,
      dates.map(({ event }) => event.id),
    );
    const leaving = current ? {} : { seriesId: null };
    const edits: EventEdit[] = [];
    const unwanted: typeof dates = [];
    for (const date of dates) {
      const { seriesId, day, isDropped, event } = date;
      if (event.startsAt <= Date.now()) {
        edits.push({ event, changes: leaving });
        continue;
      }
      const template = fieldsOn(former, day);
      // The series cancels a date only at the moment when the rule loses the date's day. If someone schedules the date
      // again afterwards, later changes do not cancel it.
      const isLost = !current || (formerDays.has(day) && !currentDays.has(day));
      if (isLost && !isDropped && !attendees?.has(event.id) && !isEditedByItself(event, template)) {
        unwanted.push(date);
        continue;
      }
      const changes = {
        ...(current && changesToFollow(event, template, fieldsOn(current, day))),
        ...leaving,
      };
      const drops = isLost && event.status === 'scheduled';
      const returns = isDropped && currentDays.has(day);
      if (drops) changes.status = 'cancelled';
      if (returns && event.status === 'cancelled') changes.status = 'scheduled';
      if (drops || returns) await tx.update(SeriesDate, { seriesId, day }, { isDropped: drops ? 1 : 0 });
      edits.push({ event, changes });
    }
    if (!current)
      await this.hooks.run(
        BEFORE_SERIES_REMOVAL,
        edits.map(({ event }) => event),
      );
    await this.editor.applyAll(tx, edits, cause);
    if (unwanted.length === 0) return;
    await tx.delete(SeriesDate, { seriesId: former.id, day: In(unwanted.map(({ day }) => day)) });
    await this.editor.remove(
      tx,
      unwanted.map(({ event }) => event),
      cause,
    );
  }

  async attendeeIds(db: EntityManager, seriesId: number): Promise<number[]> {
    const ids = (await db.findBy(SeriesDate, { seriesId })).flatMap(({ eventId }) => eventId ?? []);
    const coming = (await this.events.findByIds(ids, db))
      .filter((event) => event.seriesId === seriesId && event.startsAt > Date.now())
      .map(({ id }) => id);
    const attendees = await this.attendance.source?.attendeesOf(db, coming);
    return [...new Set([...(attendees?.values() ?? [])].flat().map(({ personId }) => personId))];
  }

  /** Leaves out the dates that were deleted or handed over to another owner. */
  private async lockDates(
    tx: EntityManager,
    seriesId: number,
  ): Promise<(SeriesDate & { event: StoredEvent })[]> {
    const dates = new Map((await tx.findBy(SeriesDate, { seriesId })).map((date) => [date.eventId, date]));
    const events = await this.events.lock(
      tx,
      [...dates.keys()].filter((id) => id !== null),
    );
    return events
      .filter((event) => event.seriesId === seriesId)
      .map((event) => ({ ...present(dates.get(event.id)), event }));
  }
}
