import { ApiSchema, PartialType } from '@nestjs/swagger';
import { ArrayNotEmpty, IsBoolean, IsIn, IsOptional, ValidateIf } from 'class-validator';
import { CHANGE_TYPES, type ChangeType } from '../../changes/change';
import { IsWebAddress } from '../../events/dto/event.validators';
import { ONE_OF, TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';
import { FORMATS, type WebhookFormat } from '../webhook.entity';

const isSent = (_dto: object, value: unknown): boolean => value !== undefined;

@ApiSchema({ name: 'NewWebhook' })
export class CreateWebhookDto {
  /**
   * Where to post. It must be a public address, unless `OUTBOUND_ALLOW` admits it.
   * @example "https://example.com/hooks/events"
   */
  @Trim()
  @IsText({ max: 2000, singleLine: true })
  @IsWebAddress()
  url: string;

  /** The changes to post. All of them by default. */
  @IsOptional()
  @ArrayNotEmpty({ message: 'must be an array of at least one type' })
  @IsIn(CHANGE_TYPES, { each: true, message: 'must hold only $constraint1' })
  types?: ChangeType[] | null;

  /** `standard`, the default, is signed JSON. The others are a line for a channel. */
  @ValidateIf(isSent)
  @IsIn(FORMATS, ONE_OF)
  format?: WebhookFormat;
}

@ApiSchema({ name: 'WebhookChanges' })
@IgnoreFields('id', 'deliveredAt', 'error', 'secret')
export class UpdateWebhookDto extends PartialType(CreateWebhookDto, { skipNullProperties: false }) {
  /** `true` takes a disabled webhook up where it stopped. */
  @ValidateIf(isSent)
  @IsBoolean(TRUE_OR_FALSE)
  enabled?: boolean;
}
