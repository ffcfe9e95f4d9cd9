import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { decodeCursor, encodeCursor } from '../../http/paging/cursor';
import { customRule } from '../../http/validation/custom-rule';
import { IsIntBetween } from '../../http/validation/is-integer.decorator';
import { ToInteger } from '../../http/validation/transforms';
import { type Change, CHANGE_TYPES, type ChangeType, type LogPosition } from '../change';

export const NOT_A_CURSOR =
  'is not a cursor of this log; send one as it came, or ask for a new one without it';

export function cursorOf({ at, number }: LogPosition): string {
  return encodeCursor('changes', [at, number]);
}

export function positionOf(cursor: unknown): LogPosition | undefined {
  const [at, number] = (typeof cursor === 'string' && decodeCursor('changes', cursor)) || [];
  return at === undefined || number === undefined ? undefined : { at, number };
}

const IsLogCursor = (): PropertyDecorator =>
  customRule('isLogCursor', (value) => (positionOf(value) ? undefined : NOT_A_CURSOR));

export class ChangesQueryDto {
  /** The `cursor` of the answer before. Without it there are no changes, and the present cursor. */
  @IsOptional()
  @IsLogCursor()
  after?: string;

  /** The most changes that one answer holds. */
  @ToInteger()
  @IsIntBetween(1, 1000)
  limit?: number = 100;
}

@ApiSchema({ name: 'Change' })
export class ChangeDto {
  @ApiProperty({ enum: CHANGE_TYPES, description: 'What happened. `member.updated` is a change of role.' })
  type: ChangeType;

  @ApiProperty({ type: 'integer', description: 'The event to fetch again, or to drop.', example: 7 })
  eventId: number;

  @ApiProperty({ format: 'date-time', description: 'When it happened.', example: '2031-05-01T09:00:00.000Z' })
  at: string;

  @ApiProperty({
    type: 'integer',
    description: 'For admins: who made it, if a person did who has not erased themselves.',
  })
  actorId?: number | null;

  @ApiProperty({ type: 'integer', description: 'For admins: the member whom it is about.' })
  personId?: number | null;
}

@ApiSchema({ name: 'Changes' })
export class ChangesDto {
  @ApiProperty({ description: 'The oldest first.' })
  changes: ChangeDto[];

  @ApiProperty({ description: 'Send this as `after` next time.' })
  cursor: string;

  @ApiProperty({ description: 'Whether further changes wait already.' })
  more: boolean;
}

export function toChangeDto({ type, eventId, at, actorId, personId }: Change, showPeople = false): ChangeDto {
  const people = showPeople && { actorId, ...(type.startsWith('member.') && { personId }) };
  return { type, eventId, at: new Date(at).toISOString(), ...people };
}
