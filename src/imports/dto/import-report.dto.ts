import { ApiProperty, ApiSchema } from '@nestjs/swagger';

@ApiSchema({ name: 'FailedRow' })
export class FailedRowDto {
  @ApiProperty({ description: 'The file and the line.', example: 'body:12' })
  source: string;

  @ApiProperty({ example: 'FOSDEM' })
  title: string;

  @ApiProperty({
    example: 'Title must be between 10 and 100 characters in length; TITLE_MIN_LENGTH sets the minimum',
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
