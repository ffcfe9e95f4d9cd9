import { stringify } from 'csv-stringify/sync';
import type { ListFormat } from '../../common/listing';
import { EVENT_FIELDS } from '../dto/create-event.dto';
import type { EventDto } from '../dto/event.dto';
import { guardCell, joinNames } from './sheet-cells';

const COLUMNS = ['id', 'uid', ...EVENT_FIELDS, 'going', 'waitlisted', 'createdAt', 'updatedAt'] as const;
/** Without it, Excel reads UTF-8 as the machine's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';

// Quotes also keep text whole for readers that split at semicolons or tabs, or that trim.
const line = (cells: readonly unknown[]): string =>
  stringify([cells], { record_delimiter: 'windows', quoted_match: /[\r\n;\t]|^\s|\s$/ });

export const EVENTS_AS_SHEET: ListFormat<EventDto> = {
  type: 'text/csv; charset=utf-8',
  head: BYTE_ORDER_MARK + line(COLUMNS),
  separator: '',
  tail: '',
  render: (event) => line(COLUMNS.map((column) => cell(event[column]))),
};

function cell(value: unknown): unknown {
  if (Array.isArray(value)) return guardCell(joinNames(value as string[]));
  return typeof value === 'string' ? guardCell(value) : value;
}
