import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { type Person, usernameOf } from '../../auth/person.entity';

@ApiSchema({ name: 'Me' })
export class MeDto {
  @ApiProperty({ type: 'integer', example: 7 })
  id: number;

  @ApiProperty({ example: 'sam' })
  username: string;

  @ApiProperty({ example: 'sam@example.com' })
  email: string | null;
}

export function toMeDto(person: Person): MeDto {
  return { id: person.id, username: usernameOf(person), email: person.email };
}
