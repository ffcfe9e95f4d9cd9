import { Injectable } from '@nestjs/common';
import type { VNode } from 'preact';
import {
  type EventDto,
  EventsService,
  joiningOf,
  MembersService,
  SeriesService,
  SignupsService,
  SourcesService,
} from '../../index';
import type { Problems, Values } from '../http/forms';
import type { Visit } from '../http/visit';
import { answerProblems } from './answers';
import { EventPage, type EventState } from './event.page';

const OTHER_DATES = 5;

/** Gathers what an event's page shows. */
@Injectable()
export class EventPagesService {
  constructor(
    private readonly events: EventsService,
    private readonly members: MembersService,
    private readonly signups: SignupsService,
    private readonly series: SeriesService,
    private readonly sources: SourcesService,
  ) {}

  async stateOf(id: number, visit: Visit): Promise<EventState> {
    // As on the API's public routes, someone who is suspended has no rights.
    const caller = visit.isSuspended ? undefined : visit.caller;
    const event = await this.events.findOne(id);
    const [participation, signup, isElsewhere, otherDates] = await Promise.all([
      caller
        ? this.members.participation(id, caller)
        : { ...joiningOf(event), membership: null, mayManage: false },
      caller ? this.signups.findOne(id, caller) : this.publicSignup(event, visit.site.canSignIn),
      event.url !== null && this.sources.isFollowed(id),
      this.otherDatesOf(event),
    ]);
    return { event, participation, signup, isElsewhere, otherDates };
  }

  /** The page with a form that was refused. */
  async refused(id: number, visit: Visit, values: Values, problems: Problems): Promise<VNode> {
    const state = await this.stateOf(id, visit);
    return (
      <EventPage
        {...state}
        form={{ values, problems: answerProblems(problems, state.signup.questions, visit.say) }}
      />
    );
  }

  private async publicSignup(event: EventDto, canJoin: boolean): Promise<EventState['signup']> {
    return { note: null, questions: canJoin ? await this.signups.questionsOf(event) : [] };
  }

  private async otherDatesOf({ id, seriesId }: EventDto): Promise<EventDto[]> {
    if (seriesId === null) return [];
    const dates = await this.series.listEvents(seriesId, {
      from: 'now',
      sort: 'date',
      limit: OTHER_DATES + 1,
    });
    const { items } = await dates.page(undefined, OTHER_DATES + 1);
    return items.filter((date) => date.id !== id).slice(0, OTHER_DATES);
  }
}
