import { ApiSchema } from '@nestjs/swagger';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';
import { MAX_NAME_LENGTH } from '../tag-name';

@ApiSchema({ name: 'SaveTag' })
@IgnoreFields('id', 'links')
export class SaveTagDto {
  /**
   * Trimmed. Names that differ only in letter case or Unicode normalisation are one tag.
   * @example "TypeScript"
   */
  @Trim()
  @IsText({ min: 1, max: MAX_NAME_LENGTH, singleLine: true })
  name: string;
}
