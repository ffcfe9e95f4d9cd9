import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsIn, IsOptional, IsString } from 'class-validator';
import { type Person, type Standing, STANDINGS, usernameOf } from '../../auth/person.entity';
import { PageQueryDto } from '../../http/paging/page-query.dto';
import { ONE_OF } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsAbsent } from '../../http/validation/transforms';

@ApiSchema({ name: 'Person' })
export class PersonDto {
  @ApiProperty({ type: 'integer', description: 'Their id as a member.', example: 7 })
  id: number;

  @ApiProperty({ description: 'What other members see.', example: 'sam' })
  username: string;

  @ApiProperty({ description: 'From their token.', example: 'sam@example.com' })
  email: string | null;

  @ApiProperty({ enum: STANDINGS, description: 'It does not bind an admin.' })
  standing: Standing;
}

@ApiSchema({ name: 'StandingChange' })
@IgnoreFields('id', 'username', 'email')
export class ChangeStandingDto {
  /**
   * Suspension ends seats, places in line and organiser roles.
   * @example "trusted"
   */
  @IsIn(STANDINGS, ONE_OF)
  standing: Standing;
}

export class PeopleQueryDto extends PageQueryDto {
  /** Words that must all occur in the username or the address. Case and accents make no difference. */
  @IsOptional()
  @IsString({ message: 'must be given once' })
  @IsText({ max: 320 })
  q?: string;

  /** Only those who have this standing. */
  @IsOptional()
  @EmptyAsAbsent()
  @IsIn(STANDINGS, ONE_OF)
  standing?: Standing;
}

export function toPersonDto(person: Person): PersonDto {
  return { id: person.id, username: usernameOf(person), email: person.email, standing: person.standing };
}
