import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsOptional, IsString } from 'class-validator';
import { customRule } from '../../http/validation/custom-rule';
import { IsText } from '../../http/validation/is-text.decorator';
import { TransformText, Trim } from '../../http/validation/transforms';
import { isMailbox } from '../../mail/mailbox';

/** A domain that ends in a number would be rewritten as an IP address on its way. */
const HAS_TOP_LEVEL_DOMAIN = /\.[a-z][a-z\d-]*$/i;

/** Not `@IsEmail()`, which takes quoted names and letters that turn into ASCII ones in lower case. */
const IsMailbox = (): PropertyDecorator =>
  customRule('isMailbox', (value) =>
    typeof value === 'string' && isMailbox(value) && HAS_TOP_LEVEL_DOMAIN.test(value)
      ? undefined
      : 'must be one bare e-mail address, in ASCII',
  );

@ApiSchema({ name: 'CodeRequest' })
export class RequestCodeDto {
  /**
   * It is put in lower case.
   * @example "sam@example.com"
   */
  @TransformText((text) => (isMailbox(text) ? text.toLowerCase() : text))
  @IsMailbox()
  email: string;
}

@ApiSchema({ name: 'TokenRequest' })
export class RequestTokenDto extends RequestCodeDto {
  /**
   * The eight digits from the mail.
   * @example "01234567"
   */
  @Trim()
  @IsString({ message: 'must be the digits of the mail, as a string' })
  code: string;

  /**
   * What other members see. Without it, the name from before stays.
   * @example "Sam"
   */
  @IsOptional()
  @Trim()
  @IsText({ max: 100, singleLine: true })
  name?: string | null;
}

@ApiSchema({ name: 'Token' })
export class TokenDto {
  @ApiProperty({ description: 'Send it as `Authorization: Bearer …`.' })
  token: string;

  @ApiProperty({ format: 'date-time', description: 'In 30 days.' })
  expiresAt: string;
}
