import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { Tag } from '../tag.entity';

@ApiSchema({ name: 'TagLinks' })
class TagLinksDto {
  @ApiProperty({ description: 'The tag.', example: '/api/tags/1' })
  self: string;

  @ApiProperty({ description: 'The events that have it.', example: '/api/tags/1/events' })
  events: string;
}

@ApiSchema({ name: 'Tag' })
export class TagDto {
  @ApiProperty({ type: 'integer', description: 'Never used again.', example: 1 })
  id: number;

  @ApiProperty({ description: 'In its first spelling.', example: 'TypeScript' })
  name: string;

  @ApiProperty({ description: 'Paths on this service.' })
  links: TagLinksDto;

  @ApiProperty({
    type: 'integer',
    description: 'Its scheduled events that are not over. Only with `upcoming=true`.',
  })
  upcoming?: number;
}

export function toTagDto({ id, name }: Tag): TagDto {
  return { id, name, links: { self: `/api/tags/${id}`, events: `/api/tags/${id}/events` } };
}
