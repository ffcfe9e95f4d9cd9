import { IsBoolean, IsIn, IsOptional } from 'class-validator';
import { ONE_OF, TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { RefuseUnknownParameters } from '../../http/validation/dto-fields';
import { ToBoolean, TransformText } from '../../http/validation/transforms';
import { AreTagNames, ToTagNames } from '../../tags/tag.validators';
import { DATE_ORDERS, type DateOrder } from '../reading/file-content';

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
}
