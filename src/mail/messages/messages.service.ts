import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, Repository } from 'typeorm';
import type { Caller } from '../../auth/caller';
import { PeopleService } from '../../auth/people.service';
import { OnErase, OnExport, OnWithdraw } from '../../auth/person-hooks';
import type { Attendee } from '../../events/editing/attendance';
import { summaryOf } from '../../events/editing/change-details';
import { EventEditor, eventNotFound } from '../../events/editing/event-editor';
import { EventRights } from '../../events/editing/event-rights';
import type { StoredEvent } from '../../events/event.entity';
import { EventsRepository } from '../../events/events.repository';
import { DAY_MS } from '../../events/time/event-date';
import { TooManyRequestsException } from '../../http/too-many-requests.exception';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import type { SendMessageDto } from '../dto/send-message.dto';
import { withinLast } from '../limits/clock';
import { Audience, byPlace } from '../notices/audience';
import { addressOf, PreferencesService } from '../preferences/preferences.service';
import { Mailer } from '../sending/mailer';
import { Outbox } from '../sending/outbox';
import { causeOf, EventMessage } from './event-message.entity';

const MESSAGES_PER_DAY = 5;

/** Messages from an event's managers to its members. */
@Injectable()
export class MessagesService {
  constructor(
    @InjectRepository(EventMessage) private readonly messages: Repository<EventMessage>,
    private readonly events: EventsRepository,
    private readonly editor: EventEditor,
    private readonly rights: EventRights,
    private readonly people: PeopleService,
    private readonly preferences: PreferencesService,
    private readonly audience: Audience,
    private readonly outbox: Outbox,
    private readonly mailer: Mailer,
  ) {}

  /** How many people a message from the caller would reach now. */
  async countRecipients(eventId: number, caller: Caller): Promise<number> {
    const [event = eventNotFound(eventId)] = await this.events.findByIds([eventId]);
    const members = await this.recipientsOf(event, caller);
    if (!this.mailer.isOn) return 0;
    return (await this.preferences.reachable(members.map(({ personId }) => personId))).length;
  }

  async send(eventId: number, { subject, text, replyToMe }: SendMessageDto, caller: Caller): Promise<void> {
    if (!this.mailer.isOn)
      throw new NotFoundException('this service sends no mail; SMTP_URL and MAIL_FROM turn it on');
    const { person } = caller;
    await this.messages.manager.transaction(async (tx) => {
      // The author is locked, so a concurrent suspension waits until this message is queued, and then drops the
      // message.
      await this.people.hold(tx, person ? [person.id] : []);
      const event = await this.editor.lock(tx, eventId);
      const members = await this.recipientsOf(event, caller);
      if (replyToMe && !addressOf(person))
        throw InvalidFieldsException.of('replyToMe', 'needs a verified address in your token');
      await this.assertRoomForMessage(eventId);
      const message = await this.messages.save({
        eventId,
        subject,
        text,
        sentAt: Date.now(),
        authorId: person?.id,
        repliesToAuthor: replyToMe ? 1 : 0,
      });
      await this.outbox.add(
        causeOf(message),
        byPlace(members).map(({ personIds, place }) => ({
          personIds,
          content: { kind: 'message', event: summaryOf(event), messageId: message.id, place },
        })),
      );
    });
  }

  /** This hook also runs when an author erases themselves. In that case their last message should still go out. */
  @OnWithdraw()
  async dropIfSuspended(authorId: number): Promise<void> {
    if ((await this.people.findById(authorId))?.standing !== 'suspended') return;
    for (const message of await this.messages.find({ select: { id: true }, where: { authorId } }))
      await this.outbox.dropWaiting({ cause: causeOf(message) }, 'suspended');
  }

  @OnErase()
  async forgetAuthor(authorId: number): Promise<void> {
    await this.messages.update({ authorId }, { authorId: null });
  }

  @OnExport('messages')
  async writtenBy(authorId: number): Promise<object[]> {
    const written = await this.messages.find({ where: { authorId }, order: { id: 'ASC' } });
    return written.map(({ eventId, subject, text, sentAt }) => ({
      eventId: eventId || null,
      subject,
      text,
      sentAt: new Date(sentAt).toISOString(),
    }));
  }

  private async recipientsOf(event: StoredEvent, caller: Caller): Promise<Attendee[]> {
    if (!(await this.rights.manages(caller, event)))
      throw new ForbiddenException('only those who manage the event may write to its members');
    return (await this.audience.of(event)).filter(({ personId }) => personId !== caller.person?.id);
  }

  private async assertRoomForMessage(eventId: number): Promise<void> {
    const recent = await this.messages.find({
      where: { eventId, list: IsNull(), sentAt: withinLast(DAY_MS) },
      order: { sentAt: 'DESC' },
    });
    const oldest = recent[MESSAGES_PER_DAY - 1];
    if (oldest)
      throw new TooManyRequestsException('an event may have five messages a day', oldest.sentAt + DAY_MS);
  }
}
