import { IsIn, IsOptional, IsString } from 'class-validator';
import { PageQueryDto } from '../../http/paging/page-query.dto';
import { ONE_OF } from '../../http/validation/custom-rule';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsAbsent, TransformText } from '../../http/validation/transforms';
import { AreTagNames, ToTagNames } from '../../tags/tag.validators';
import { type EventStatus, STATUSES } from '../event.entity';
import { IsRangeBound } from './event.validators';

const SORTS = ['id', '-id', 'date', '-date'] as const;

export type EventSort = (typeof SORTS)[number];

export class EventsQueryDto extends PageQueryDto {
  /** `date` orders by the starting instant, then by id. */
  @IsIn(SORTS, ONE_OF)
  sort?: EventSort = 'id';

  /** Events that end at or after this: `now`, days from today (`-30d`), a day (`2025-06-11`) or a time (`2025-06-11T19:00Z`). */
  @IsOptional()
  @IsRangeBound({ notAfter: 'to' })
  from?: string;

  /** Events that start at or before this. A day is compared with the event's own days, as they are written. */
  @IsOptional()
  @IsRangeBound()
  to?: string;

  /** The name of a tag, in any letter case. If repeated, all must match. */
  @IsOptional()
  @ToTagNames({ skipEmpty: true })
  @AreTagNames({ isFilter: true })
  tag?: string[];

  /** Words that must all occur in the title, description or location. Case and accents make no difference. */
  @IsOptional()
  // `C++` arrives with two spaces. A single one is more likely what it seems.
  @TransformText((text) => text.replace(/(?<=\S) {2}$/, '++'))
  @IsString({ message: 'must be given once' })
  @IsText({ max: 200 })
  q?: string;

  /** Only the events that have this status. */
  @IsOptional()
  @EmptyAsAbsent()
  @IsIn(STATUSES, ONE_OF)
  status?: EventStatus;
}

export class RssQueryDto extends EventsQueryDto {
  /** By default the newest events come first. */
  override sort?: EventSort = '-id';

  /** The size of a page. */
  override limit?: number = 50;
}
