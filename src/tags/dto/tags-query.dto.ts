import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { PageQueryDto } from '../../http/paging/page-query.dto';
import { ONE_OF, TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { EmptyAsAbsent, ToBoolean } from '../../http/validation/transforms';

export class TagsQueryDto extends PageQueryDto {
  /** By id, which is the order of creation. */
  @IsIn(['id', '-id'], ONE_OF)
  sort?: 'id' | '-id' = 'id';

  /** `true` lists only the tags of scheduled events that are not over, each with their number. */
  @IsOptional()
  @EmptyAsAbsent()
  @ToBoolean()
  @IsBoolean(TRUE_OR_FALSE)
  upcoming?: boolean;
}
