import {
  AnnounceDto,
  AnnouncementsService,
  type EventDto,
  EventsService,
  FieldValidationPipe,
  Id,
  isOver,
  MessagesService,
  SendMessageDto,
  UpdateEventDto,
} from '../../index';
import { clocksOf, shortDay } from '../events/clocks';
import { CurrentVisit, Pages, PageWithForm } from '../http/decorators';
import { eventPage } from '../http/paths';
import { Visit } from '../http/visit';
import { askOrDo } from '../views/confirm';
import { Checkbox, Input, TextArea } from '../views/form';
import { counted, willBeMailed } from './counted';

/** What a manager does to one event. Each action has a page that first says whom it mails. */
@Pages('e/:id', 'members')
export class ActionsController {
  constructor(
    private readonly events: EventsService,
    private readonly messages: MessagesService,
    private readonly announcements: AnnouncementsService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  @PageWithForm('cancel')
  async cancel(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { name, mailed } = await this.managed(id, visit);
    return askOrDo(visit, {
      title: `Cancel ${name}?`,
      fields: (
        <TextArea
          name="statusNote"
          label="Reason"
          isOptional
          hint="It is shown on the event’s page, and is in the mail."
        />
      ),
      warning: `${willBeMailed(mailed)} Everyone keeps their place, in case you schedule it again.`,
      button: 'Cancel the event',
      isDangerous: true,
      back: eventPage(id),
      run: () => this.update(id, visit, { status: 'cancelled', statusNote: visit.form.statusNote ?? null }),
      done: 'The event is cancelled.',
    });
  }

  @PageWithForm('schedule')
  async schedule(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { name, mailed } = await this.managed(id, visit);
    return askOrDo(visit, {
      title: `Schedule ${name} again?`,
      warning: willBeMailed(mailed),
      button: 'Schedule it again',
      back: eventPage(id),
      run: () => this.update(id, visit, { status: 'scheduled', statusNote: null }),
      done: 'The event is scheduled again.',
    });
  }

  @PageWithForm('delete')
  async remove(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { event, name, mailed } = await this.managed(id, visit);
    return askOrDo(visit, {
      title: `Delete ${name}?`,
      warning: `This deletes its page and its list of ${counted(event.going + event.waitlisted, 'member')} for good. ${willBeMailed(event.status === 'cancelled' ? 0 : mailed)}`,
      button: 'Delete the event',
      isDangerous: true,
      back: eventPage(id),
      run: () => this.events.remove(id, visit.signedIn),
      done: 'The event is deleted.',
      next: '/manage',
    });
  }

  @PageWithForm('message')
  async message(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { name, others } = await this.managed(id, visit);
    const { subject = '', text = '', replyToMe } = visit.form;
    const body = { subject, text, replyToMe: Boolean(replyToMe) };
    return askOrDo(visit, {
      title: `Write to the members of ${name}`,
      fields: (
        <>
          <Input name="subject" label="Subject" required />
          <TextArea name="text" label="Message" rows={8} required />
          <Checkbox name="replyToMe" label="Send replies to me" hint="Members then see your address." />
        </>
      ),
      warning:
        others > 0
          ? `${willBeMailed(others)} That includes those who wait in line.`
          : 'There is nobody to write to yet.',
      button: others > 0 ? 'Send' : undefined,
      back: eventPage(id),
      run: async () => this.messages.send(id, await this.pipe.toDto(SendMessageDto, body), visit.signedIn),
      done: 'Your message is on its way.',
    });
  }

  @PageWithForm('announce')
  async announce(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { name } = await this.managed(id, visit);
    const { announcedAt, followers } = await this.announcements.findOne(id, visit.signedIn);
    const body = { text: visit.form.text?.trim() || undefined };
    const obstacle = announcedAt
      ? `It was announced on ${shortDay(Date.parse(announcedAt), visit.site)}, and can be announced only once.`
      : followers === 0 &&
        'There is nobody to tell yet. People follow the group with the form beside the list of events.';
    return askOrDo(visit, {
      title: `Announce ${name}`,
      fields: (
        <TextArea
          name="text"
          label="A few words of your own"
          isOptional
          hint="The mail has the event’s title, time, place and link anyway."
        />
      ),
      warning:
        obstacle || `${counted(followers, 'follower')} will get a mail. An event can be announced only once.`,
      button: obstacle ? undefined : 'Announce',
      back: eventPage(id),
      run: async () =>
        this.announcements.announce(id, await this.pipe.toDto(AnnounceDto, body), visit.signedIn),
      done: 'The announcement is on its way.',
    });
  }

  /** `others` counts the other members who take mail, and `mailed` those of them who hear of a change. */
  private async managed(
    id: number,
    visit: Visit,
  ): Promise<{ event: EventDto; name: string; others: number; mailed: number }> {
    await this.events.assertManages(id, visit.signedIn);
    const event = await this.events.findOne(id);
    const others = await this.messages.countRecipients(id, visit.signedIn);
    const name = `“${event.title}” on ${shortDay(clocksOf(event).start, visit.site)}`;
    return { event, name, others, mailed: isOver(event) ? 0 : others };
  }

  private async update(id: number, visit: Visit, changes: UpdateEventDto): Promise<void> {
    await this.events.update(id, await this.pipe.toDto(UpdateEventDto, changes), visit.signedIn);
  }
}
