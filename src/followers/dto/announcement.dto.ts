import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { IsOptional } from 'class-validator';
import { IsText } from '../../core';

@ApiSchema({ name: 'NewAnnouncement' })
export class AnnounceDto {
  /**
   * Your own words, which the mail shows beside the event's details.
   * @example "Our first evening in the new library. Beginners are welcome!"
   */
  @IsOptional()
  @IsText({ max: 20_000 })
  text?: string | null;
}

@ApiSchema({ name: 'Announcement' })
export class AnnouncementDto {
  @ApiProperty({ format: 'date-time', description: 'Null until the event is announced.', example: null })
  announcedAt: string | null;

  @ApiProperty({
    type: 'integer',
    description: 'How many followers an announcement would reach now.',
    example: 120,
  })
  followers: number;
}
