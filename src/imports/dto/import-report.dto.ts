import { ApiProperty, ApiSchema } from '@nestjs/swagger';

@ApiSchema({ name: 'FailedRow' })
export class FailedRowDto {
  @ApiProperty({ description: 'The file and the line.', example: 'body:12' })
  source: string;

  @ApiProperty({ description: 'As far as it could be read.', example: 'FOSDEM' })
  title: string;

  @ApiProperty({
    description: 'What to change.',
    example: 'Date "2025-02-31" is not a date; write it as 2020-10-31 or 2020-10-31T18:00',
  })
  message: string;
}

@ApiSchema({ name: 'ImportReport' })
export class ImportReportDto {
  @ApiProperty({ type: 'integer', description: 'New events.', example: 41 })
  created: number;

  @ApiProperty({ type: 'integer', description: 'Known events that have changed.', example: 2 })
  updated: number;

  @ApiProperty({ type: 'integer', description: 'Known events that are as before.', example: 7 })
  unchanged: number;

  @ApiProperty({ description: 'The rows that were not stored.' })
  failed: FailedRowDto[];

  @ApiProperty({
    type: [String],
    description: 'What was mended or left out.',
    example: ['body: ignored the column Talk Deadline'],
  })
  warnings: string[];
}
