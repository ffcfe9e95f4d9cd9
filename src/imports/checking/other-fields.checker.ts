import { Injectable } from '@nestjs/common';
import { type CreateEventDto, type EventField, withAllFields } from '../../events/dto/create-event.dto';
import { UpdateEventDto } from '../../events/dto/update-event.dto';
import { checkJoinWindow } from '../../events/editing/event-changes';
import { parseJsonBody } from '../../http/body/json-body';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { FieldValidationPipe } from '../../http/validation/validation.pipe';
import type { CheckedRow } from './checked-row';
import type { Warn } from './mend-fields';

/** Parsing runs on the main thread, and no rule accepts a value of this size. */
const MAX_JSON_CELL_LENGTH = 20_000;

/** Applies a request's validation to the fields for which an import has no rule of its own, such as `capacity`. */
@Injectable()
export class OtherFieldsChecker {
  constructor(private readonly pipe: FieldValidationPipe) {}

  /** Moves the valid values from `row.unchecked` to `row.fields`, and warns of the others. */
  async check(row: CheckedRow, warn: Warn): Promise<void> {
    for (const [name, value] of Object.entries(row.unchecked ?? {})) {
      try {
        Object.assign(row.fields, { [name]: await this.checkedValue(name as EventField, value) });
      } catch (error) {
        if (!(error instanceof InvalidFieldsException)) throw error;
        warn(`left out each ${name} that is not valid: it ${error.problems[0]?.[1]}`);
      }
    }
    row.unchecked = undefined;
    try {
      checkJoinWindow(withAllFields(row.fields as CreateEventDto));
    } catch (error) {
      if (!(error instanceof InvalidFieldsException)) throw error;
      delete row.fields.joinUntil;
      warn('left out each joinUntil that is before its joinFrom');
    }
  }

  /** A sheet holds only text, so a cell that fails as text is tried as JSON: a number, `true`, or an object. */
  private async checkedValue(name: EventField, value: unknown): Promise<unknown> {
    try {
      return (await this.pipe.toDto(UpdateEventDto, { [name]: value }))[name];
    } catch (error) {
      const parsed = typeof value === 'string' ? parseCell(value) : undefined;
      if (parsed === undefined || parsed === null || typeof parsed === 'string') throw error;
      return this.checkedValue(name, parsed);
    }
  }
}

function parseCell(text: string): unknown {
  if (text.length > MAX_JSON_CELL_LENGTH) return undefined;
  try {
    // Spreadsheets write TRUE and FALSE.
    return parseJsonBody(/^(true|false)$/i.test(text) ? text.toLowerCase() : text);
  } catch {
    return undefined;
  }
}
