import { applyDecorators } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiResponse } from '@nestjs/swagger';
import { ImportReportDto } from './dto/import-report.dto';

const CALENDAR = `BEGIN:VCALENDAR
VERSION:2.0
BEGIN:VEVENT
UID:rust-workshop
SUMMARY:Rust for Beginners
DTSTART;TZID=Europe/Vienna:20250318T190000
DURATION:PT2H
END:VEVENT
END:VCALENDAR
`;

const CONTENT = {
  'text/csv': {
    schema: { type: 'string', example: 'Title,Date,City\nRust for Beginners,2025-03-18,Vienna\n' },
  },
  'text/calendar': { schema: { type: 'string', example: CALENDAR } },
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': {
    schema: { type: 'string', format: 'binary' },
  },
  'application/json': {
    schema: {
      type: 'array',
      items: { type: 'object' },
      example: [{ title: 'Rust for Beginners', date: '2025-03-18' }],
    },
  },
};

export const FILE_TYPES = Object.keys(CONTENT);

export function ApiImport(): MethodDecorator {
  return applyDecorators(
    ApiOperation({
      summary: 'Import a calendar, a sheet or a JSON list',
      description:
        'The body is the file: up to 20 MiB and 200,000 events. Importing it again changes nothing.',
      requestBody: { required: true, content: CONTENT },
    }),
    ApiOkResponse({
      type: ImportReportDto,
      description: 'Good rows are stored, and each bad one is listed.',
    }),
    ApiResponse({
      status: 400,
      description:
        'A parameter is wrong, or the file cannot be read at all, or not within the limits for its size. Nothing was stored.',
    }),
    ApiResponse({ status: 409, description: 'The caller erased themselves while the request ran.' }),
    ApiResponse({ status: 413, description: 'The file is over 20 MiB.' }),
  );
}
