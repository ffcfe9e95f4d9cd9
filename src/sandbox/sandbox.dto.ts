import { ApiSchema } from '@nestjs/swagger';
import { IsBoolean, IsOptional, IsString, Matches } from 'class-validator';
import { TRUE_OR_FALSE } from '../http/validation/custom-rule';

@ApiSchema({ name: 'SandboxTokenRequest' })
export class SandboxTokenRequestDto {
  /**
   * The token is for the person who signs in as `USER@example.com`.
   * @example "ada"
   */
  @Matches(/^[\w.+-]{1,64}$/, { message: 'must be 1 to 64 letters, digits or . _ + -, without @example.com' })
  user: string;

  /** Whether the token gives an admin's rights. */
  @IsOptional()
  @IsBoolean(TRUE_OR_FALSE)
  admin?: boolean;
}

@ApiSchema({ name: 'SandboxToken' })
export class SandboxTokenDto {
  /** Send it as `Authorization: Bearer TOKEN`. It is good until the sandbox stops. */
  token: string;
}

export class SandboxMailQueryDto {
  /** Only the mail to this address. */
  @IsOptional()
  @IsString({ message: 'must be one address' })
  to?: string;
}

@ApiSchema({ name: 'SandboxMail' })
export class SandboxMailDto {
  /** The address. */
  to: string;

  /** The subject. */
  subject: string;

  /** The plain text. */
  text: string;

  /** When it was sent, in UTC. */
  at: string;
}
