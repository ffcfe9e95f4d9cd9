import { ApiSchema } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { customRule } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';
import { fetchableAddress } from '../../imports/reading/fetched-file';
import { AreTagNames } from '../../tags/tag.validators';

export const READ_ONLY_FIELDS = ['id', 'checkedAt', 'error', 'report'];

const IsCalendarAddress = (): PropertyDecorator =>
  customRule('isCalendarAddress', (value) =>
    typeof value === 'string' && fetchableAddress(value)
      ? undefined
      : 'must be an http, https or webcal address',
  );

const IsHeaderValue = (): PropertyDecorator =>
  customRule('isHeaderValue', (value) =>
    typeof value === 'string' && /[^ -~]/.test(value)
      ? 'must have only printable ASCII characters'
      : undefined,
  );

@ApiSchema({ name: 'NewSource' })
@IgnoreFields(...READ_ONLY_FIELDS)
export class CreateSourceDto {
  /**
   * The http, https or webcal address of an iCalendar file.
   * @example "https://calendar.example.org/rust-vienna.ics"
   */
  @Trim()
  @IsText({ max: 2000, singleLine: true })
  @IsCalendarAddress()
  url: string;

  /**
   * To put on each of its events.
   * @example ["Rust"]
   */
  @IsOptional()
  @Trim()
  @AreTagNames()
  tags?: string[] | null;

  /**
   * The `User-Agent` to send, for a server that answers only browsers.
   * @example "Mozilla/5.0"
   */
  @IsOptional()
  @Trim()
  @IsText({ max: 500, singleLine: true })
  @IsHeaderValue()
  userAgent?: string | null;
}
