import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import type { Tag } from '../tag.entity';

@ApiSchema({ name: 'TagLinks' })
class TagLinksDto {
  @ApiProperty({ example: '/api/tags/1' })
  self: string;

  @ApiProperty({ example: '/api/tags/1/events' })
  events: string;
}

@ApiSchema({ name: 'Tag' })
export class TagDto {
  @ApiProperty({ type: 'integer', example: 1 })
  id: number;

  @ApiProperty({ example: 'TypeScript' })
  name: string;

  links: TagLinksDto;
}

export function toTagDto({ id, name }: Tag): TagDto {
  return { id, name, links: { self: `/api/tags/${id}`, events: `/api/tags/${id}/events` } };
}
