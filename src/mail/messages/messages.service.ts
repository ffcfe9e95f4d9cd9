import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { DataSource, MoreThan } from 'typeorm';
import type { Caller } from '../../auth/caller';
import { summaryOf } from '../../events/editing/change-details';
import { EventEditor } from '../../events/editing/event-editor';
import { EventRights } from '../../events/editing/event-rights';
import { DAY_MS } from '../../events/time/event-date';
import { TooManyRequestsException } from '../../http/too-many-requests.exception';
import type { SendMessageDto } from '../dto/send-message.dto';
import { Audience } from '../notices/audience';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { EventMessage } from './event-message.entity';

const MESSAGES_PER_DAY = 5;

@Injectable()
export class MessagesService {
  constructor(
    private readonly dataSource: DataSource,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {}

  async send(eventId: number, dto: SendMessageDto, caller: Caller): Promise<void> {
    if (!this.mailer.isOn)
      throw new NotFoundException('this service sends no mail; SMTP_URL and MAIL_FROM turn it on');
    await this.dataSource.transaction(async (tx) => {
      const event = await this.editor.lock(tx, eventId);
      if (!(await this.rights.manages(caller, event)))
        throw new ForbiddenException('only those who manage the event may write to its members');
      const recent = await tx.find(EventMessage, {
        where: { eventId, sentAt: MoreThan(Date.now() - DAY_MS) },
        order: { id: 'DESC' },
      });
      const oldest = recent[MESSAGES_PER_DAY - 1];
      if (oldest)
        throw new TooManyRequestsException('an event may have five messages a day', oldest.sentAt + DAY_MS);

      const { id: messageId } = await tx.save(EventMessage, { ...dto, eventId, sentAt: Date.now() });
      const others = (await this.audience.of(event)).filter(({ personId }) => personId !== caller.person?.id);
      const notice = { kind: 'message', event: summaryOf(event), messageId } as const;
      await this.outbox.add(
        `message ${messageId}`,
        others.map(({ personId, place }) => ({ personId, notice: { ...notice, place } })),
      );
    });
  }
}
