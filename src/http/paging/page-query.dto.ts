import { IsBoolean, IsOptional } from 'class-validator';
import { customRule, TRUE_OR_FALSE } from '../validation/custom-rule';
import { IsIntBetween } from '../validation/is-integer.decorator';
import { ToBoolean, ToInteger } from '../validation/transforms';
import { decodeCursor } from './cursor';

/** The order that a cursor belongs to. A list that can be sorted adds a `sort` parameter. */
export function orderOf(query: object): string {
  return 'sort' in query && typeof query.sort === 'string' ? query.sort : 'default';
}

const IsCursor = (): PropertyDecorator =>
  customRule('isCursor', (value, query) =>
    typeof value === 'string' && decodeCursor(orderOf(query), value)
      ? undefined
      : 'is damaged, or from another sort; follow the Link header as it is, or start again without a cursor',
  );

export class PageQueryDto {
  /** The size of a page. Without it, the answer is the whole list. */
  @IsOptional()
  @ToInteger()
  @IsIntBetween(1, 1000)
  limit?: number;

  /** Where to go on. It comes in the `Link` header of the page before. */
  @IsOptional()
  @IsCursor()
  cursor?: string;

  /** `true` adds the header `X-Total-Count`. */
  @IsOptional()
  @ToBoolean()
  @IsBoolean(TRUE_OR_FALSE)
  count?: boolean;
}
