import { ApiProperty, ApiSchema, IntersectionType, PartialType, PickType } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsObject, IsOptional, ValidateNested } from 'class-validator';
import {
  CreateEventDto,
  CreateSeriesDto,
  EVENT_FIELDS,
  IgnoreFields,
  READ_ONLY_FIELDS,
  SaveSignupDto,
} from '../../core';

export const DRAFT_FIELDS = [...EVENT_FIELDS, 'repeat', 'signup'] as const;

/** Tells OpenAPI that these fields and `status` may be null in a draft, although they cannot be in an event. */
export function NullableFields(fields: readonly string[]): ClassDecorator {
  return ({ prototype }) => {
    for (const field of fields) ApiProperty({ nullable: true })(prototype as object, field);
    ApiProperty({ enum: ['scheduled', 'cancelled', null] })(prototype as object, 'status');
  };
}

/** The body of POST and PATCH. No field is required, and `null` clears any of them. */
@ApiSchema({ name: 'DraftFields' })
@IgnoreFields(...READ_ONLY_FIELDS, 'authorId')
@NullableFields(['title', 'description', 'date', 'repeat'])
export class SaveDraftDto extends PartialType(
  IntersectionType(CreateEventDto, PickType(CreateSeriesDto, ['repeat'] as const)),
) {
  static readonly isPartial = true;

  /** The questions and the note that the event or the series will have. A PATCH replaces them as a whole. */
  @IsOptional()
  @IsObject({ message: 'must be an object' })
  @ValidateNested()
  @Type(() => SaveSignupDto)
  signup?: SaveSignupDto | null;
}
