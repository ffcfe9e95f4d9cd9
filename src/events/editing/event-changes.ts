import { present } from '../../common/collections';
import { foldCase } from '../../common/text';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { tagNamesProblem } from '../../tags/tag-name';
import { EVENT_FIELDS, type EventField, type EventFields } from '../dto/create-event.dto';
import { endProblem, parseEventDate } from '../time/event-date';
import { hoursBeforeStart, type JoinTimes, joinWindowOf } from '../time/event-times';
import type { StoredEvent } from '../event.entity';

export type EventChanges = Partial<EventFields>;

/** The sent fields that differ from the stored event. Throws if the result would break a rule. */
export function effectiveChanges(event: StoredEvent, sent: EventChanges): EventChanges {
  const changed = EVENT_FIELDS.filter((field) => sent[field] !== undefined && !hasSame(event, sent, field));
  const changes: EventChanges = Object.fromEntries(changed.map((field) => [field, sent[field]]));
  checkAcrossFields({ ...event, ...changes });
  return changes;
}

/** The rules that a DTO cannot check alone, because they may involve what is stored. */
export function checkAcrossFields(event: EventFields): void {
  checkTimes(event);
  const problem = event.tags && tagNamesProblem(event.tags, () => true);
  if (problem) throw InvalidFieldsException.of('tags', problem);
}

export function checkTimes(event: EventFields): void {
  const { date, endDate, timeZone } = event;
  const problem =
    endDate && endProblem(present(parseEventDate(date)), present(parseEventDate(endDate)), timeZone);
  if (problem) throw InvalidFieldsException.of('endDate', problem);
  checkJoinWindow(event);
}

/** A window with one fixed end and one relative end is not checked, so that the event can always be moved. */
export function joinWindowProblem(event: JoinTimes): string | undefined {
  const { joinFrom, joinUntil } = event;
  if (!joinFrom || !joinUntil) return undefined;
  const [opens, closes] = [hoursBeforeStart(joinFrom), hoursBeforeStart(joinUntil)];
  let isReversed = opens !== undefined && closes !== undefined && closes > opens;
  if (opens === undefined && closes === undefined) {
    const [opensAt, closesAt] = joinWindowOf(event);
    isReversed = closesAt < opensAt;
  }
  return isReversed ? `must not be before joinFrom (${joinFrom})` : undefined;
}

export function checkJoinWindow(event: JoinTimes): void {
  const problem = joinWindowProblem(event);
  if (problem) throw InvalidFieldsException.of('joinUntil', problem);
}

/** Whether the event already has the value that `fields` gives for a field. */
export function hasSame(event: StoredEvent, fields: EventChanges, field: EventField): boolean {
  if (field === 'tags') return areSameTags(event.tags, fields.tags ?? []);
  const [stored, given] = [event[field], fields[field]];
  return stored === given || (typeof stored === 'object' && JSON.stringify(stored) === JSON.stringify(given));
}

function areSameTags(stored: string[], sent: string[]): boolean {
  const names = new Set(sent.map(foldCase));
  return names.size === stored.length && stored.every((name) => names.has(foldCase(name)));
}
