import { Injectable } from '@nestjs/common';
import { type CreateEventDto, withAllFields } from '../../events/dto/create-event.dto';
import { UpdateEventDto } from '../../events/dto/update-event.dto';
import { checkJoinWindow } from '../../events/editing/event-changes';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { FieldValidationPipe } from '../../http/validation/validation.pipe';
import type { CheckedRow } from './checked-row';
import type { Warn } from './mend-fields';

/** Holds the fields for which an import has no rule of its own, such as `capacity`, to those of a request. */
@Injectable()
export class OtherFieldsChecker {
  constructor(private readonly pipe: FieldValidationPipe) {}

  /** Moves those that pass to the row's fields. */
  async check(row: CheckedRow, warn: Warn): Promise<void> {
    for (const [name, value] of Object.entries(row.unchecked ?? {})) {
      try {
        const dto = await this.pipe.transform({ [name]: value }, { type: 'body', metatype: UpdateEventDto });
        Object.assign(row.fields, { [name]: (dto as Record<string, unknown>)[name] });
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
}
