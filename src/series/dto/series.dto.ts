import { ApiProperty, ApiSchema, PickType } from '@nestjs/swagger';
import { EventDto } from '../../events/dto/event.dto';
import { compareTagNames } from '../../tags/tag-name';
import type { Series } from '../series.entity';

@ApiSchema({ name: 'SeriesLinks' })
class SeriesLinksDto {
  @ApiProperty({ description: 'The series.', example: '/api/series/1' })
  self: string;

  @ApiProperty({ description: 'Its dates.', example: '/api/series/1/events' })
  events: string;
}

@ApiSchema({ name: 'Series' })
export class SeriesDto extends PickType(EventDto, [
  'id',
  'title',
  'description',
  'date',
  'endDate',
  'timeZone',
  'location',
  'url',
  'capacity',
  'tags',
] as const) {
  @ApiProperty({
    enum: ['start', null],
    type: String,
    description: 'With `start`, joining closes when each date starts.',
  })
  joinUntil: 'start' | null;

  @ApiProperty({ description: 'An RFC 5545 rule.', example: 'FREQ=MONTHLY;BYDAY=-1SA' })
  repeat: string;

  @ApiProperty({ description: 'Paths on this service.' })
  links: SeriesLinksDto;
}

export function toSeriesDto(series: Series): SeriesDto {
  const { id, title, description, date, endDate, timeZone, location, url, capacity, joinUntil, repeat } =
    series;
  const tags = series.tags.map(({ name }) => name).sort(compareTagNames);
  const links = { self: `/api/series/${id}`, events: `/api/series/${id}/events` };
  return {
    id,
    title,
    description,
    date,
    endDate,
    timeZone,
    location,
    url,
    capacity,
    tags,
    joinUntil,
    repeat,
    links,
  };
}
