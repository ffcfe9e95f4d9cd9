import { ApiProperty, ApiSchema, getSchemaPath } from '@nestjs/swagger';
import { FailedRowDto, ImportReportDto } from '../../imports/dto/import-report.dto';
import type { Source } from '../source.entity';

@ApiSchema({ name: 'Source' })
export class SourceDto {
  @ApiProperty({ type: 'integer', description: 'Never used again.', example: 1 })
  id: number;

  @ApiProperty({
    description: 'The address that is fetched.',
    example: 'https://calendar.example.org/rust-vienna.ics',
  })
  url: string;

  @ApiProperty({ description: 'Added to each of its events.', example: ['Rust'] })
  tags: string[];

  @ApiProperty({ description: "Sent as `User-Agent`, in place of the service's own.", example: null })
  userAgent: string | null;

  @ApiProperty({
    format: 'date-time',
    description: 'When the last fetch ended.',
    example: '2020-09-01T12:00:00.000Z',
  })
  checkedAt: string | null;

  @ApiProperty({ description: 'Why the last fetch failed, if it did.', example: null })
  error: string | null;

  // Spelled out, since in OpenAPI 3.0 a reference cannot be null.
  @ApiProperty({
    description: 'What the last fetch did, unless it failed.',
    type: 'object',
    selfRequired: true,
    properties: {
      created: { type: 'integer' },
      updated: { type: 'integer' },
      unchanged: { type: 'integer' },
      failed: { type: 'array', items: { $ref: getSchemaPath(FailedRowDto) } },
      warnings: { type: 'array', items: { type: 'string' } },
    },
    required: ['created', 'updated', 'unchanged', 'failed', 'warnings'],
  })
  report: ImportReportDto | null;
}

export function toSourceDto({ id, url, tags, userAgent, checkedAt, error, report }: Source): SourceDto {
  return {
    id,
    url,
    tags: JSON.parse(tags) as string[],
    userAgent,
    checkedAt,
    error,
    report: report && !error ? (JSON.parse(report) as ImportReportDto) : null,
  };
}
