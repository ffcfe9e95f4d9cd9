import { ApiProperty, ApiSchema } from '@nestjs/swagger';

@ApiSchema({ name: 'FailedRow' })
export class FailedRowDto {
  @ApiProperty({ description: 'The file and the line.', example: 'body:12' })
  source: string;

  @ApiProperty({ example: 'FOSDEM' })
  title: string;

  @ApiProperty({
    example: 'Date "2025-02-31" is not a date; write it as 2020-10-31 or 2020-10-31T18:00',
  })
  message: string;
}

@ApiSchema({ name: 'ImportReport' })
export class ImportReportDto {
  @ApiProperty({ type: 'integer', example: 41 })
  created: number;

  @ApiProperty({ type: 'integer', example: 2 })
  updated: number;

  @ApiProperty({ type: 'integer', example: 7 })
  unchanged: number;

  @ApiProperty()
  failed: FailedRowDto[];

  @ApiProperty({ type: [String], example: ['body: ignored the column Talk Deadline'] })
  warnings: string[];
}
