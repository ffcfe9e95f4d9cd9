import { ApiSchema, OmitType } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { CreateEventDto } from '../../events/dto/create-event.dto';
import { IsJoiningTime } from '../../events/dto/event.validators';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsNull, Trim } from '../../http/validation/transforms';
import { FIELDS_OF_ONE_DATE } from '../series-fields';
import { IsRepeatRule } from './series.validators';

/** `date` is the first date: a whole day, or a wall-clock time with a `timeZone`. */
@ApiSchema({ name: 'NewSeries' })
@IgnoreFields('id', 'links')
export class CreateSeriesDto extends OmitType(CreateEventDto, [
  ...FIELDS_OF_ONE_DATE,
  'joinFrom',
  'joinUntil',
] as const) {
  /**
   * When joining opens, in days or hours before each date starts.
   * @example "-14d"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsJoiningTime({ relativeOnly: true })
  joinFrom?: string | null;

  /**
   * When joining closes: as `joinFrom`, or `start`.
   * @example "start"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsJoiningTime({ relativeOnly: true, orStart: true })
  joinUntil?: string | null;

  /**
   * An RFC 5545 rule, weekly or monthly, which `date` must fit.
   * @example "FREQ=MONTHLY;BYDAY=-1SA"
   */
  @Trim()
  @IsText({ min: 1, max: 200, singleLine: true })
  @IsRepeatRule()
  repeat: string;
}
