import { present } from '../../common/collections';
import { foldCase } from '../../common/text';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { tagNamesProblem } from '../../tags/tag-name';
import { EVENT_FIELDS, type EventFields } from '../dto/create-event.dto';
import { endProblem, parseEventDate } from '../time/event-date';
import { joinWindowOf, UNTIL_START } from '../time/event-times';
import type { StoredEvent } from '../event.entity';

export type EventChanges = Partial<EventFields>;

/** Those of the sent fields that differ from the stored event. Throws if the result would break a rule. */
export function effectiveChanges(event: StoredEvent, sent: EventChanges): EventChanges {
  const differs = (field: keyof EventFields): boolean =>
    field === 'tags' ? !areSameTags(event.tags, sent.tags ?? []) : sent[field] !== event[field];
  const changed = EVENT_FIELDS.filter((field) => sent[field] !== undefined && differs(field));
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

/** With `start`, an event may move to before joining opens, and is then closed. */
export function checkJoinWindow(event: EventFields): void {
  const { joinFrom, joinUntil } = event;
  if (!joinFrom || !joinUntil || joinUntil === UNTIL_START) return;
  const [opensAt, closesAt] = joinWindowOf(event);
  if (closesAt < opensAt)
    throw InvalidFieldsException.of('joinUntil', `must not be before joinFrom (${joinFrom})`);
}

export function areSameTags(stored: string[], sent: string[]): boolean {
  const names = new Set(sent.map(foldCase));
  return names.size === stored.length && stored.every((name) => names.has(foldCase(name)));
}
