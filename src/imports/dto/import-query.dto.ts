import { Transform } from 'class-transformer';
import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { customRule, ONE_OF, TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { RefuseUnknownParameters } from '../../http/validation/dto-fields';
import { ToBoolean, TransformText } from '../../http/validation/transforms';
import { AreTagNames, ToTagNames } from '../../tags/tag.validators';
import { columnProblem } from '../reading/column-option';
import { DATE_ORDERS, type DateOrder } from '../reading/file-content';

const ToList = (): PropertyDecorator =>
  Transform(({ value }: { value: string | string[] }) => [value].flat().filter(Boolean));

const AreColumns = (): PropertyDecorator =>
  customRule('areColumns', (texts) => (texts as string[]).map(columnProblem).find(Boolean));

// A misspelt `dryRun` must not store anything.
@RefuseUnknownParameters()
export class ImportQueryDto {
  /** A tag to put on every event. */
  @IsOptional()
  @ToTagNames({ skipEmpty: true })
  @AreTagNames()
  tag?: string[];

  /** `true` gives the report and stores nothing. */
  @IsOptional()
  @ToBoolean()
  @IsBoolean(TRUE_OR_FALSE)
  dryRun?: boolean;

  /** Whether `03/04/2025` has the day or the month first. */
  @IsOptional()
  @TransformText((text) => text.toLowerCase() || undefined)
  @IsIn(DATE_ORDERS, ONE_OF)
  dateOrder?: DateOrder;

  /** Says which field a column holds, as in `Betreff=title`. */
  @IsOptional()
  @ToList()
  @AreColumns()
  column?: string[];

  /** A sheet to read from a workbook, or `*` for all that are visible. By default, the first with events is read. */
  @IsOptional()
  @ToList()
  sheet?: string[];

  /** `true` also publishes what is marked private or confidential. */
  @IsOptional()
  @ToBoolean()
  @IsBoolean(TRUE_OR_FALSE)
  includePrivate?: boolean;
}
