import { ApiProperty, ApiSchema, IntersectionType, PickType } from '@nestjs/swagger';
import { EVENT_FIELDS, EventDto, SaveSignupDto, SeriesDto } from '../../core';
import type { Draft } from '../draft.entity';
import { DRAFT_FIELDS, NullableFields } from './save-draft.dto';

@ApiSchema({ name: 'DraftLinks' })
class DraftLinksDto {
  @ApiProperty({ description: 'The draft.', example: '/api/drafts/1' })
  self: string;

  @ApiProperty({ description: 'Where a POST publishes it.', example: '/api/drafts/1/publish' })
  publish: string;
}

/** Describes `DraftDto` to OpenAPI. */
@ApiSchema({ name: 'Draft' })
@NullableFields(DRAFT_FIELDS)
export class DraftSchema extends IntersectionType(
  PickType(EventDto, ['id', ...EVENT_FIELDS, 'createdAt', 'updatedAt'] as const),
  PickType(SeriesDto, ['repeat'] as const),
) {
  @ApiProperty({ description: 'The questions and the note.' })
  signup: SaveSignupDto;

  @ApiProperty({ type: 'integer', description: 'Null if it was made in open mode.', example: 1 })
  authorId: number | null;

  @ApiProperty({ description: 'Paths on this service.' })
  links: DraftLinksDto;
}

type DraftField = (typeof DRAFT_FIELDS)[number];

/** A field that the draft does not have is null. */
export type DraftDto = Omit<DraftSchema, DraftField> & { [Field in DraftField]: DraftSchema[Field] | null };

export function toDraftDto({ id, fields, authorId, createdAt, updatedAt }: Draft): DraftDto {
  const self = `/api/drafts/${id}`;
  const values = Object.fromEntries(DRAFT_FIELDS.map((field) => [field, fields[field] ?? null]));
  const links = { self, publish: `${self}/publish` };
  return { id, ...(values as Pick<DraftDto, DraftField>), authorId, createdAt, updatedAt, links };
}
