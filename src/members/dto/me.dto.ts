import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { SignedInCaller } from '../../auth/caller';
import { usernameOf } from '../../auth/person.entity';

@ApiSchema({ name: 'Me' })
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

export function toMeDto({ person, isAdmin, mayCreate = true }: SignedInCaller): MeDto {
  return { id: person.id, username: usernameOf(person), email: person.email, isAdmin, mayCreate };
}
