import { ApiSchema, PartialType } from '@nestjs/swagger';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { CreateSourceDto, READ_ONLY_FIELDS } from './create-source.dto';

@ApiSchema({ name: 'SourceChanges' })
@IgnoreFields(...READ_ONLY_FIELDS)
export class UpdateSourceDto extends PartialType(CreateSourceDto, { skipNullProperties: false }) {}
