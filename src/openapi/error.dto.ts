import { ApiProperty, ApiSchema } from '@nestjs/swagger';

@ApiSchema({ name: 'Error' })
export class ErrorDto {
  @ApiProperty({
    type: String,
    description: "The status's reason phrase, in lower case.",
    example: 'not found',
  })
  error: string;

  @ApiProperty({ type: String, description: 'What to change.', example: 'no event has id 100' })
  message: string;
}

@ApiSchema({ name: 'InvalidFields' })
export class InvalidFieldsDto {
  @ApiProperty({ enum: ['invalid fields'] })
  error: 'invalid fields';

  @ApiProperty({
    type: 'array',
    items: { type: 'object', additionalProperties: { type: 'string' }, minProperties: 1, maxProperties: 1 },
    description: 'One entry for each bad field or query parameter.',
    example: [{ Title: 'must be between 10 and 100 characters in length' }],
  })
  fields: Record<string, string>[];
}
