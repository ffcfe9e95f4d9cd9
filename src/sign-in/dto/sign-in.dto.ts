import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsOptional, IsString } from 'class-validator';
import { customRule } from '../../http/validation/custom-rule';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';
import { isMailbox } from '../../mail/mailbox';

/** The mail library would rewrite a domain that ends in a number as an IP address. */
const HAS_TOP_LEVEL_DOMAIN = /\.[a-z][a-z\d-]*$/i;

/** `@IsEmail()` would accept quoted names, and letters that turn into ASCII ones in lower case. */
export function addressProblem(value: unknown): string | undefined {
  return typeof value === 'string' && isMailbox(value) && HAS_TOP_LEVEL_DOMAIN.test(value)
    ? undefined
    : 'must be one bare e-mail address, in ASCII';
}

const IsMailbox = (): PropertyDecorator => customRule('isMailbox', addressProblem);

@ApiSchema({ name: 'CodeRequest' })
export class RequestCodeDto {
  /**
   * It is put in lower case.
   * @example "sam@example.com"
   */
  @IsMailbox()
  email: string;
}

@ApiSchema({ name: 'TokenRequest' })
export class RequestTokenDto extends RequestCodeDto {
  /**
   * The eight digits from the mail, or its key.
   * @example "01234567"
   */
  @Trim()
  @IsString({ message: 'must be the digits or the key of the mail, as a string' })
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
