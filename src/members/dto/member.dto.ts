import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { usernameOf } from '../../auth/person.entity';
import { EventDto } from '../../events/dto/event.dto';
import { repeatedNamesOf } from '../../http/body/json-body';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { type Member, type Place, type Role, ROLES } from '../member';
import type { Answers } from '../signup/answers';

const ANSWERS = {
  type: Object,
  additionalProperties: { oneOf: [{ type: 'string' }, { type: 'boolean' }] },
  example: { diet: 'vegan', rules: true },
};

/** Documents the body of a join. Any other field of that body is ignored. */
@ApiSchema({ name: 'Join' })
export class JoinDto {
  @ApiProperty({ ...ANSWERS, required: false, description: "By the name of each of the event's questions." })
  answers?: Answers;
}

/** As in every body, the name matches in any letter case. */
export function answersIn(body: unknown): unknown {
  const sent = Object.entries(body ?? {}).filter(([name]) => name.toLowerCase() === 'answers');
  if (sent.length > 1 || (sent[0] && repeatedNamesOf(body as object).includes(sent[0][0])))
    throw InvalidFieldsException.of('answers', 'must be sent only once, in whatever letter case');
  return sent[0]?.[1];
}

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

  @ApiProperty({
    ...ANSWERS,
    required: false,
    description: 'By the name of the question. Present when `email` is.',
  })
  answers?: Answers;

  @ApiProperty({
    format: 'date-time',
    description: 'When they were ticked in at the door. Present when `email` is.',
    example: null,
  })
  arrivedAt?: string | null;
}

@ApiSchema({ name: 'MyEvent' })
export class MyEventDto extends EventDto {
  @ApiProperty({ description: 'Your place in the event. A request may send it back.' })
  membership: MembershipDto;
}

export function toMembershipDto({ role, position }: Place): MembershipDto {
  return { role, status: position === null ? 'going' : 'waitlisted', position };
}

export function toMemberDto(member: Omit<Member, 'order' | 'eventId'>, showsPrivate: boolean): MemberDto {
  return {
    id: member.id,
    username: usernameOf(member),
    ...toMembershipDto(member),
    ...(showsPrivate && { email: member.email, answers: member.answers, arrivedAt: member.arrivedAt }),
  };
}
