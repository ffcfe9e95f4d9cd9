import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt, Max, Min } from 'class-validator';

/** `@IsInt() @Min() @Max()`, with one message that names the whole range. */
export function IsIntBetween(minimum: number, maximum: number): PropertyDecorator {
  const options = { message: `must be an integer from ${minimum} to ${maximum}` };
  return applyDecorators(
    IsInt(options),
    Min(minimum, options),
    Max(maximum, options),
    ApiProperty({ type: 'integer', minimum, maximum }),
  );
}
