import { IsIn } from 'class-validator';
import { PageQueryDto } from '../../http/paging/page-query.dto';
import { ONE_OF } from '../../http/validation/custom-rule';

export class TagsQueryDto extends PageQueryDto {
  @IsIn(['id', '-id'], ONE_OF)
  sort?: 'id' | '-id' = 'id';
}
