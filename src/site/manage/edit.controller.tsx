import {
  etagOf,
  etagOfJson,
  EventsService,
  FieldValidationPipe,
  Id,
  ifMatch,
  MailService,
  MessagesService,
  SaveSignupDto,
  SeriesService,
  SignupsService,
  UpdateEventDto,
  UpdateSeriesDto,
} from '../../index';
import { CurrentVisit, Pages, PageWithForm } from '../http/decorators';
import { eventPage } from '../http/paths';
import { Visit } from '../http/visit';
import { askOrDo } from '../views/confirm';
import { Link } from '../views/layout';
import { counted, editWarning, willBeMailed } from './counted';
import { EventFormsService } from './event-forms.service';

const hasAny = (changes: object): boolean => Object.keys(changes).length > 0;

/** Changing a published event, and changing or ending a series. */
@Pages('', 'members')
export class EditController {
  constructor(
    private readonly forms: EventFormsService,
    private readonly events: EventsService,
    private readonly series: SeriesService,
    private readonly signups: SignupsService,
    private readonly mail: MailService,
    private readonly messages: MessagesService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  @PageWithForm('e/:id/edit')
  async editEvent(@Id('event') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const caller = visit.signedIn;
    await this.events.assertManages(id, caller);
    const event = await this.events.findOne(id);
    const isUnchanged = ifMatch(etagOf(event));
    return this.forms.showOrSave(visit, {
      kind: 'event',
      title: event.seriesId === null ? 'Edit the event' : 'Edit this date',
      back: eventPage(id),
      intro: event.seriesId !== null && <p class="muted">The other dates of its series stay as they are.</p>,
      warning: editWarning(await this.messages.countRecipients(id, caller)),
      stored: { ...event, signup: await this.signups.findOne(id, caller) },
      save: async ({ signup, ...changes }) => {
        if (hasAny(changes))
          await this.events.update(id, await this.pipe.toDto(UpdateEventDto, changes), caller, isUnchanged);
        if (signup) await this.signups.save(id, await this.pipe.toDto(SaveSignupDto, signup), caller);
        return [eventPage(id), signup || hasAny(changes) ? 'Saved.' : 'Nothing was changed.'];
      },
    });
  }

  @PageWithForm('manage/series/:id')
  async editSeries(@Id('series') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const caller = visit.signedIn;
    const people = await this.countAttendees(id, visit);
    const series = await this.series.findOne(id);
    const isUnchanged = ifMatch(etagOfJson(series));
    return this.forms.showOrSave(visit, {
      kind: 'series',
      title: 'Edit the series',
      back: '/manage',
      intro: (
        <p class="muted">
          Changes reach all coming dates, except where a date was edited by itself. Dates that no longer fit
          are cancelled or deleted. You can also{' '}
          <Link to={`/manage/series/${id}/delete`}>end the series</Link>.
        </p>
      ),
      warning: editWarning(people),
      stored: { ...series, signup: await this.signups.findForSeries(id, caller) },
      save: async ({ signup, ...changes }) => {
        if (hasAny(changes))
          await this.series.update(id, await this.pipe.toDto(UpdateSeriesDto, changes), caller, isUnchanged);
        if (signup)
          await this.signups.saveForSeries(id, await this.pipe.toDto(SaveSignupDto, signup), caller);
        return ['/manage', signup || hasAny(changes) ? 'The series is saved.' : 'Nothing was changed.'];
      },
    });
  }

  @PageWithForm('manage/series/:id/delete')
  async endSeries(@Id('series') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const people = await this.countAttendees(id, visit);
    const dates = await (await this.series.listEvents(id, { from: 'now', status: 'scheduled' })).count();
    return askOrDo(visit, {
      title: `End the series “${(await this.series.findOne(id)).title}”?`,
      warning: `The series has ${counted(dates, 'coming date')}. Those that someone has joined or edited are cancelled, and the others are deleted. Past dates stay. ${willBeMailed(people)}`,
      button: 'End the series',
      isDangerous: true,
      back: `/manage/series/${id}`,
      run: () => this.series.remove(id, visit.signedIn),
      done: 'The series has ended.',
      next: '/manage',
    });
  }

  /** Throws unless the caller manages the series. */
  private async countAttendees(id: number, { signedIn }: Visit): Promise<number> {
    return (await this.mail.reachable(await this.series.attendeeIds(id, signedIn))).length;
  }
}
