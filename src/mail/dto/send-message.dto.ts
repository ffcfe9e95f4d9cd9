import { ApiSchema } from '@nestjs/swagger';
import { IsBoolean, IsOptional } from 'class-validator';
import { TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { IsText } from '../../http/validation/is-text.decorator';
import { Trim } from '../../http/validation/transforms';

@ApiSchema({ name: 'NewMessage' })
export class SendMessageDto {
  /**
   * One line. The mail's subject has the event's title before it.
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

  /** Replies go to your own address, which every member then sees. */
  @IsOptional()
  @IsBoolean(TRUE_OR_FALSE)
  replyToMe?: boolean;
}
