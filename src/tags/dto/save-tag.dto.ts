import { ApiSchema } from '@nestjs/swagger';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { Trim } from '../../http/validation/transforms';
import { IsTagName } from '../tag.validators';

@ApiSchema({ name: 'SaveTag' })
@IgnoreFields('id', 'links')
export class SaveTagDto {
  /**
   * Trimmed. Names that differ only in letter case or Unicode normalisation are one tag.
   * @example "TypeScript"
   */
  @Trim()
  @IsTagName()
  name: string;
}
