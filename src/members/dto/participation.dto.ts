import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { type Joining, JOINING_STATES } from '../joining/joining';
import { MemberDto } from './member.dto';

@ApiSchema({ name: 'Participation' })
export class ParticipationDto implements Joining {
  @ApiProperty({ description: 'You as a member, or null.' })
  membership: MemberDto | null;

  @ApiProperty({ description: "Whether you are the event's owner, one of its organisers or an admin." })
  mayManage: boolean;

  @ApiProperty({ enum: JOINING_STATES, description: 'Whether to offer joining, or why not.' })
  joining: Joining['joining'];

  @ApiProperty({ format: 'date-time', description: 'With `notYet`, when joining opens.', example: null })
  opensAt: string | null;
}
