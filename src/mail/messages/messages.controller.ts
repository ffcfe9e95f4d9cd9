import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiAcceptedResponse, ApiTags } from '@nestjs/swagger';
import { NeedsPerson } from '../../auth/access.decorator';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { Id } from '../../http/id.param';
import { JsonApi, Media } from '../../http/media';
import { SendMessageDto } from '../dto/send-message.dto';
import { MessagesService } from './messages.service';

@ApiTags('Mail')
@NeedsPerson()
@JsonApi()
@Controller('api/events/:id/messages')
export class MessagesController {
  constructor(private readonly messages: MessagesService) {}

  /**
   * Write to an event's members
   * @throws {403} The caller does not manage the event.
   * @throws {404} No event has this id, or mail is off.
   * @throws {429} The event has had five messages in a day.
   */
  @Post()
  @HttpCode(202)
  @Media({ produces: [] })
  @ApiAcceptedResponse({ description: 'A mail waits for each member but you.' })
  send(
    @Id('event') id: number,
    @Body() body: SendMessageDto,
    @CurrentCaller() caller: Caller,
  ): Promise<void> {
    return this.messages.send(id, body, caller);
  }
}
