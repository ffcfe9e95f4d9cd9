import { ApiSchema, PartialType } from '@nestjs/swagger';
import { IgnoreAddedFields } from '../../http/added-fields';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { EXTENDS_EVENT } from '../extensions/extends-event.decorator';
import { CreateEventDto, READ_ONLY_FIELDS } from './create-event.dto';

/** The body of PATCH. Without `skipNullProperties: false`, null would pass for a required field. */
@ApiSchema({ name: 'EventChanges' })
@IgnoreFields(...READ_ONLY_FIELDS)
@IgnoreAddedFields(EXTENDS_EVENT)
export class UpdateEventDto extends PartialType(CreateEventDto, { skipNullProperties: false }) {
  static readonly isPartial = true;
}
