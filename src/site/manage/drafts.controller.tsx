import { Get } from '@nestjs/common';
import {
  assertMayCreate,
  type DraftDto,
  DraftsService,
  EventListsService,
  EventsService,
  FieldValidationPipe,
  Id,
  SaveDraftDto,
  SeriesService,
  SignupsService,
} from '../../index';
import { CurrentVisit, Pages, PageWithForm, Submit } from '../http/decorators';
import type { Values } from '../http/forms';
import { eventPage } from '../http/paths';
import { Visit } from '../http/visit';
import { askOrDo } from '../views/confirm';
import { withSeen } from './edit-conflicts';
import { EventFormsService, type Outcome } from './event-forms.service';
import { AT_A_TIME, type Fields, formProblems, toValues } from './event-values';
import { EventForm } from './event.form';
import { draftPage, PreviewPage } from './preview.page';

/** Every new event starts as a draft, if only for the moment in which it is published. */
@Pages('manage', 'members')
export class DraftsController {
  constructor(
    private readonly drafts: DraftsService,
    private readonly forms: EventFormsService,
    private readonly events: EventsService,
    private readonly lists: EventListsService,
    private readonly series: SeriesService,
    private readonly signups: SignupsService,
    private readonly pipe: FieldValidationPipe,
  ) {}

  @PageWithForm('new')
  create(@CurrentVisit() visit: Visit): Promise<string> {
    assertMayCreate(visit.signedIn);
    return this.forms.showOrSave(visit, {
      kind: 'draft',
      title: 'New event',
      back: '/manage',
      stored: {},
      suggest: () => (visit.query.copy ? this.copyOf(Number(visit.query.copy), visit) : this.blank(visit)),
      // The browser's Back button returns to a form that knows of no draft, so a preview must not make one.
      preview: async (fields) => <PreviewPage draft={await this.toDto(fields)} />,
      save: async (fields) =>
        this.finish(await this.drafts.create(await this.toDto(fields), visit.signedIn), visit),
    });
  }

  @PageWithForm('drafts/:id')
  async edit(@Id('draft') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const draft = await this.drafts.findOne(id, visit.signedIn);
    return this.forms.showOrSave(visit, {
      kind: 'draft',
      title: 'Edit the draft',
      back: '/manage',
      stored: draft,
      save: async (changes) =>
        this.finish(await this.drafts.update(id, await this.toDto(changes), visit.signedIn), visit),
    });
  }

  @Get('drafts/:id/preview')
  async preview(@Id('draft') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    return visit.page(<PreviewPage id={id} draft={await this.drafts.findOne(id, visit.signedIn)} />);
  }

  @Submit('drafts/:id/publish')
  async publishPreview(@Id('draft') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const draft = await this.drafts.findOne(id, visit.signedIn);
    const values = withSeen(toValues(draft));
    return visit.submit(
      async () => visit.redirect(...(await this.publish(draft, visit))),
      (problems) => (
        <EventForm
          kind="draft"
          title="Edit the draft"
          back="/manage"
          to={draftPage(id)}
          values={values}
          problems={formProblems(problems, values)}
        />
      ),
    );
  }

  @PageWithForm('drafts/:id/delete')
  async remove(@Id('draft') id: number, @CurrentVisit() visit: Visit): Promise<string> {
    const { title } = await this.drafts.findOne(id, visit.signedIn);
    return askOrDo(visit, {
      title: `Delete the draft “${title ?? 'Untitled'}”?`,
      warning: 'This cannot be undone. Nobody will be mailed.',
      button: 'Delete the draft',
      isDangerous: true,
      back: '/manage',
      run: () => this.drafts.remove(id, visit.signedIn),
      done: 'The draft is deleted.',
    });
  }

  private toDto(fields: Fields): Promise<SaveDraftDto> {
    return this.pipe.toDto(SaveDraftDto, fields);
  }

  /** Does what the pressed button says with a draft that has just been saved. */
  private async finish(draft: DraftDto, visit: Visit): Promise<Outcome> {
    const { action } = visit.form;
    if (action === 'publish') return this.publish(draft, visit);
    return action === 'preview' ? [`${draftPage(draft.id)}/preview`] : ['/manage', 'The draft is saved.'];
  }

  private async publish({ id, description }: DraftDto, visit: Visit): Promise<Outcome> {
    // The API needs a description, and an empty one will do.
    if (description === null) await this.drafts.update(id, { description: '' }, visit.signedIn);
    const published = await this.drafts.publish(id, visit.signedIn);
    if (!('repeat' in published))
      return [
        eventPage(published.id),
        `It is published. Share this link: ${visit.urlOf(eventPage(published.id))}`,
      ];
    const [first] = (await (await this.series.listEvents(published.id, { sort: 'date' })).page(undefined, 1))
      .items;
    return [
      first ? eventPage(first.id) : '/manage',
      'The series is published. Each date has a page of its own.',
    ];
  }

  /** Without `DEFAULT_TIME_ZONE`, the best guess at the zone is that of the newest event. */
  private async blank({ site }: Visit): Promise<Values> {
    const [newest] = (await (await this.lists.list({ sort: '-id', limit: 1 })).page(undefined, 1)).items;
    return toValues({
      timeZone: site.defaultZone ?? newest?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
    });
  }

  /** Keeps the times of day, and clears everything that belongs to the old date. */
  private async copyOf(id: number, visit: Visit): Promise<Values> {
    const event = await this.events.findOne(id);
    const values = toValues({ ...event, signup: await this.signups.findOne(id, visit.signedIn) });
    const relative = (time = ''): string => (time === AT_A_TIME || /^\d/.test(time) ? '' : time);
    const joining = {
      joinFrom: relative(values.joinFrom),
      joinFromAt: '',
      joinUntil: relative(values.joinUntil),
      joinUntilAt: '',
    };
    return { ...values, ...joining, day: '', endDay: '' };
  }
}
