import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsBoolean, IsOptional } from 'class-validator';
import type { SignedInCaller } from '../../auth/caller';
import { EXTENDS_ME, UPDATES_ME } from '../../auth/me-field.decorator';
import { usernameOf } from '../../auth/person.entity';
import { IgnoreAddedFields, ShowsAddedFields } from '../../http/added-fields';
import { TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { ToBoolean } from '../../http/validation/transforms';

@ApiSchema({ name: 'Me' })
@ShowsAddedFields(EXTENDS_ME)
export class MeDto {
  @ApiProperty({ type: 'integer', description: 'Your id as a member.', example: 7 })
  id: number;

  @ApiProperty({ description: 'What other members see.', example: 'sam' })
  username: string;

  @ApiProperty({
    description: 'Seen by those who manage the events that you join.',
    example: 'sam@example.com',
  })
  email: string | null;

  @ApiProperty({ description: "Whether this token is an admin's.", example: false })
  isAdmin: boolean;

  @ApiProperty({ description: 'Whether you may create events, series, tags and imports.' })
  mayCreate: boolean;
}

/** The answer to a PATCH. It has a schema of its own, because generated clients know it by this name. */
@ApiSchema({ name: 'MeWithMail' })
export class ChangedMeDto extends MeDto {}

/** Modules add the fields. The read-only ones are ignored, so that a client can send back what it got. */
@ApiSchema({ name: 'MeChanges' })
@ShowsAddedFields(UPDATES_ME)
@IgnoreFields('id', 'username', 'email', 'isAdmin', 'mayCreate')
@IgnoreAddedFields(EXTENDS_ME)
export class UpdateMeDto {}

export class EraseMeQueryDto {
  /** `true` also revokes your tokens. Otherwise your next request stores your name and address again. */
  @IsOptional()
  @ToBoolean()
  @IsBoolean(TRUE_OR_FALSE)
  signOut?: boolean;
}

export function toMeDto({ person, isAdmin, mayCreate = true }: SignedInCaller): MeDto {
  return { id: person.id, username: usernameOf(person), email: person.email, isAdmin, mayCreate };
}
