import { ApiProperty, ApiSchema, PickType } from '@nestjs/swagger';
import { EventDto } from '../../events/dto/event.dto';
import { compareTagNames } from '../../tags/tag-name';
import { SERIES_FIELDS, seriesFieldsOf } from '../series-fields';
import type { Series } from '../series.entity';

@ApiSchema({ name: 'SeriesLinks' })
class SeriesLinksDto {
  @ApiProperty({ description: 'The series.', example: '/api/series/1' })
  self: string;

  @ApiProperty({ description: 'Its dates.', example: '/api/series/1/events' })
  events: string;
}

@ApiSchema({ name: 'Series' })
export class SeriesDto extends PickType(EventDto, ['id', ...SERIES_FIELDS] as const) {
  @ApiProperty({ description: 'An RFC 5545 rule.', example: 'FREQ=MONTHLY;BYDAY=-1SA' })
  repeat: string;

  @ApiProperty({ description: 'Paths on this service.' })
  links: SeriesLinksDto;
}

export function toSeriesDto(series: Series): SeriesDto {
  const self = `/api/series/${series.id}`;
  return {
    id: series.id,
    ...seriesFieldsOf(series),
    tags: series.tags.map(({ name }) => name).sort(compareTagNames),
    repeat: series.repeat,
    links: { self, events: `${self}/events` },
  };
}
