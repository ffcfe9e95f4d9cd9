import { ApiSchema, OmitType } from '@nestjs/swagger';
import { IsIn, IsOptional } from 'class-validator';
import { CreateEventDto } from '../../events/dto/create-event.dto';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsNull, Trim } from '../../http/validation/transforms';
import { IsRepeatRule } from './series.validators';

/** `date` is the first date: a whole day, or a wall-clock time with a `timeZone`. */
@ApiSchema({ name: 'NewSeries' })
@IgnoreFields('id', 'links')
export class CreateSeriesDto extends OmitType(CreateEventDto, ['status', 'joinFrom', 'joinUntil'] as const) {
  /** `start` closes joining when each date starts. */
  @IsOptional()
  @EmptyAsNull()
  @IsIn(['start'], { message: 'must be start, or null' })
  joinUntil?: 'start' | null;

  /**
   * An RFC 5545 rule, weekly or monthly, which `date` must fit.
   * @example "FREQ=MONTHLY;BYDAY=-1SA"
   */
  @Trim()
  @IsText({ min: 1, max: 200, singleLine: true })
  @IsRepeatRule()
  repeat: string;
}
