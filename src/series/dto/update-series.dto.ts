import { ApiSchema, PartialType } from '@nestjs/swagger';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { CreateSeriesDto } from './create-series.dto';

@ApiSchema({ name: 'SeriesChanges' })
@IgnoreFields('id', 'links')
export class UpdateSeriesDto extends PartialType(CreateSeriesDto, { skipNullProperties: false }) {
  static readonly isPartial = true;
}
