import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { usernameOf } from '../../auth/person.entity';
import { EventDto } from '../../events/dto/event.dto';
import { type Member, type Place, type Role, ROLES } from '../member';

@ApiSchema({ name: 'Membership' })
export class MembershipDto {
  @ApiProperty({ enum: ROLES, description: 'Only a `member` takes a seat.', example: 'member' })
  role: Role;

  @ApiProperty({ enum: ['going', 'waitlisted'], description: 'Owner and organisers are listed as going.' })
  status: 'going' | 'waitlisted';

  @ApiProperty({
    type: 'integer',
    description: 'The place in the waiting list, from 1. Null with a seat.',
    example: null,
  })
  position: number | null;
}

@ApiSchema({ name: 'Member' })
export class MemberDto extends MembershipDto {
  @ApiProperty({ type: 'integer', description: "The person's id, as in `/api/me`.", example: 7 })
  id: number;

  @ApiProperty({ description: 'From their token. It need not be unique.', example: 'sam' })
  username: string;

  @ApiProperty({
    description: 'Present only for those who manage the event, and that person.',
    example: 'sam@example.com',
  })
  email?: string | null;
}

@ApiSchema({ name: 'MyEvent' })
export class MyEventDto extends EventDto {
  @ApiProperty({ description: 'Your place in the event. A request may send it back.' })
  membership: MembershipDto;
}

export function toMembershipDto({ role, position }: Place): MembershipDto {
  return { role, status: position === null ? 'going' : 'waitlisted', position };
}

export function toMemberDto(member: Omit<Member, 'order'>, showEmail: boolean): MemberDto {
  return {
    id: member.id,
    username: usernameOf(member),
    ...toMembershipDto(member),
    ...(showEmail && { email: member.email }),
  };
}
