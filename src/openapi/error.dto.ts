import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { errorBody } from '../http/error.filter';

/** Spelled out, so that a generated client can tell this from `InvalidFields` by its `error`. */
const REASONS = [
  400, 401, 403, 404, 405, 406, 408, 409, 410, 412, 413, 415, 417, 422, 429, 431, 500, 503,
].map((status) => errorBody(status, '').error);

@ApiSchema({ name: 'Error' })
export class ErrorDto {
  @ApiProperty({
    enum: REASONS,
    description: "The status's reason phrase, in lower case.",
    example: 'not found',
  })
  error: string;

  @ApiProperty({ type: String, description: 'What to change.', example: 'no event has id 100' })
  message: string;
}

@ApiSchema({ name: 'InvalidFields' })
export class InvalidFieldsDto {
  @ApiProperty({ enum: ['invalid fields'], description: 'Tells this from any other error.' })
  error: 'invalid fields';

  @ApiProperty({
    type: 'array',
    items: { type: 'object', additionalProperties: { type: 'string' }, minProperties: 1, maxProperties: 1 },
    description: 'One entry for each bad field or query parameter.',
    example: [{ Title: 'must be between 10 and 100 characters in length' }],
  })
  fields: Record<string, string>[];
}
