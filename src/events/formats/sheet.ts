import { stringify } from 'csv-stringify/sync';
import type { ListFormat } from '../../common/listing';
import { EVENT_FIELDS } from '../dto/create-event.dto';
import type { EventDto } from '../dto/event.dto';
import { guardCell, joinNames } from './sheet-cells';

/** New columns go at the end, because spreadsheet formulas refer to columns by their position. */
const COLUMNS = new Set<keyof EventDto>([
  ...([
    'id',
    'uid',
    'title',
    'description',
    'date',
    'endDate',
    'timeZone',
    'location',
    'url',
    'capacity',
    'tags',
  ] as const),
  ...([
    'going',
    'waitlisted',
    'createdAt',
    'updatedAt',
    'status',
    'joinFrom',
    'joinUntil',
    'startsAt',
    'endsAt',
    'seriesId',
  ] as const),
  ...EVENT_FIELDS,
]);
/** Without this byte-order mark, Excel decodes the file with the computer's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';

// Quotes also keep text whole for readers that split at semicolons or tabs, or that trim.
const line = (cells: readonly unknown[]): string =>
  stringify([cells], { record_delimiter: 'windows', quoted_match: /[\r\n;\t]|^\s|\s$/ });

export function sheetFormat<Item>(columns: (keyof Item)[]): ListFormat<Item> {
  return {
    type: 'text/csv; charset=utf-8',
    head: BYTE_ORDER_MARK + line(columns),
    separator: '',
    tail: '',
    render: (item) => line(columns.map((column) => cell(item[column]))),
  };
}

export const EVENTS_AS_SHEET = sheetFormat<EventDto>([...COLUMNS]);

function cell(value: unknown): unknown {
  if (Array.isArray(value)) return guardCell(joinNames(value as string[]));
  if (typeof value === 'string') return guardCell(value);
  // An import reads such a cell as JSON again.
  return value === null || value === undefined ? '' : JSON.stringify(value);
}
