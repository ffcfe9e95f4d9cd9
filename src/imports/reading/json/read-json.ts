import { UserError } from '../../../common/user-error';
import type { FileContent, ReadContext } from '../file-content';
import { Columns, missingColumns } from '../records/columns';
import { type FileRecord, recordsToRows } from '../records/records-to-rows';
import { isGoogleEvent, readGoogleEvents } from './google-calendar';
import {
  EXPECTED,
  isObject,
  type Item,
  itemsOf,
  itemsUnder,
  type JsonObject,
  soleObjectOf,
} from './json-items';
import { fromSchemaOrg, isOtherThing, isSchemaEvent } from './schema-org';

export function readJson(text: string, context: ReadContext): FileContent {
  const whole = soleObjectOf(text);
  const key = whole && keyOfEvents(whole, context);
  const items = whole && key !== undefined ? itemsUnder(key, whole, text) : itemsOf(text);
  const [first] = Array.isArray(items) ? (items as Item[]) : itemsOf(text);
  if (whole?.kind === 'calendar#events' || isGoogleEvent(first?.[0]))
    return readGoogleEvents([...items], key === undefined ? {} : (whole ?? {}), context);

  const records: FileRecord[] = [];
  const columnsByKeys = new Map<string, Columns>();
  for (const [item, line] of items) {
    context.count(1);
    const value = isObject(item) && isSchemaEvent(item.item) ? item.item : item;
    if (isOtherThing(value)) {
      context.warn('ignored what is not an Event', line);
      continue;
    }
    const object = isSchemaEvent(value) ? fromSchemaOrg(value) : isObject(value) ? value : {};
    const keys = Object.keys(object);
    const name = keys.join('\0');
    const columns = columnsByKeys.get(name) ?? new Columns(keys, context);
    columnsByKeys.set(name, columns);
    const problem = isObject(value)
      ? undefined
      : `this is not ${value === undefined ? 'valid JSON' : 'an object'}`;
    records.push({ line, columns, values: Object.values(object), problem });
  }
  const [sample] = records;
  const isAnywhere = (role: string): boolean => records.some(({ columns }) => columns.has(role));
  if (sample && !(isAnywhere('title') && isAnywhere('date')))
    throw new UserError(`has no object with ${missingColumns(sample.columns, sample.values)}; ${EXPECTED}`);
  return { rows: recordsToRows(records, context) };
}

/** Returns the key of the object's list of events, or undefined if the object is an event itself or has no list. */
function keyOfEvents(whole: JsonObject, context: ReadContext): string | undefined {
  const isEvent = (value: unknown): boolean =>
    isObject(value) && (isSchemaEvent(value) || new Columns(Object.keys(value), context).hasTitleAndDate);
  if (whole.kind === 'calendar#events' && Array.isArray(whole.items)) return 'items';
  if (isEvent(whole)) return undefined;
  const lists = Object.entries(whole).filter((entry): entry is [string, unknown[]] =>
    Array.isArray(entry[1]),
  );
  const ofEvents = lists.filter(([, list]) =>
    list.some((item) => isEvent(item) || (isObject(item) && isEvent(item.item))),
  );
  if (ofEvents.length > 1) {
    const names = ofEvents.slice(0, 5).map(([key]) => JSON.stringify(key.slice(0, 40)));
    throw new UserError(`has several lists of events (${names.join(', ')}); save each as a file of its own`);
  }
  const isOnlyList = lists.length === 1 && lists[0]?.[1].every(isObject);
  return (ofEvents[0] ?? (isOnlyList ? lists[0] : undefined))?.[0];
}
