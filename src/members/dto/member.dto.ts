import { ApiProperty, ApiPropertyOptional, ApiSchema } from '@nestjs/swagger';
import { type Person, usernameOf } from '../../auth/person.entity';

export interface Member extends Pick<Person, 'id' | 'name' | 'email'> {
  /** The place in the order of joining. */
  position: number;
  hasSeat: boolean;
}

export const OWNER_POSITION = 0;

@ApiSchema({ name: 'Member' })
export class MemberDto {
  @ApiProperty({ type: 'integer', description: "The person's id, as in `/api/me`.", example: 7 })
  id: number;

  @ApiProperty({ example: 'sam' })
  username: string;

  @ApiProperty({ enum: ['owner', 'member'], example: 'member' })
  role: 'owner' | 'member';

  @ApiProperty({ enum: ['going', 'waitlisted'] })
  status: 'going' | 'waitlisted';

  @ApiPropertyOptional({
    type: String,
    nullable: true,
    description: "Present only for the event's owner, an admin and that person.",
    example: 'sam@example.com',
  })
  email?: string | null;
}

export function toMemberDto(member: Member, showEmail: boolean): MemberDto {
  return {
    id: member.id,
    username: usernameOf(member),
    role: member.position === OWNER_POSITION ? 'owner' : 'member',
    status: member.hasSeat ? 'going' : 'waitlisted',
    ...(showEmail && { email: member.email }),
  };
}
