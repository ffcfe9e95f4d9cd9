import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsBoolean, ValidateIf } from 'class-validator';
import { TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { MeDto } from '../../members/dto/me.dto';

@ApiSchema({ name: 'MeChanges' })
@IgnoreFields('id', 'username', 'email', 'isAdmin', 'mayCreate')
export class UpdateMeDto {
  /** `false` stops all mail but sign-in codes. */
  @ValidateIf((_dto, value) => value !== undefined)
  @IsBoolean(TRUE_OR_FALSE)
  mail?: boolean;
}

@ApiSchema({ name: 'MeWithMail' })
export class MeWithMailDto extends MeDto {
  @ApiProperty({ description: 'Whether you get mail.' })
  mail: boolean;
}
