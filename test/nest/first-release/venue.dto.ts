import { ApiProperty } from '@nestjs/swagger';
import { Rule, textProblem } from '../../../src/http/validation/rules';

export class CreateVenueDto {
  @ApiProperty({ minLength: 1, maxLength: 100, example: 'Main Library' })
  @Rule((value) => textProblem(value, { min: 1, max: 100 }))
  name!: string;
}

export class VenueDto extends CreateVenueDto {
  @ApiProperty({ type: 'integer', example: 1 })
  id!: number;
}
