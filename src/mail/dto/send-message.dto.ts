import { ApiSchema } from '@nestjs/swagger';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';

@ApiSchema({ name: 'NewMessage' })
export class SendMessageDto {
  /**
   * One line.
   * @example "Bring a laptop"
   */
  @Trim()
  @IsText({ min: 1, max: 200, singleLine: true })
  subject: string;

  /**
   * Plain text.
   * @example "We will write code together after the talk."
   */
  @Trim()
  @IsText({ min: 1, max: 20_000 })
  text: string;
}
