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
    // The services batch their queries by turns of the event loop, so asking together is quicker than one by one.
    const [event, signup, isFollowed, participation] = await Promise.all([
      this.events.findOne(id),
      caller ? this.signups.findOne(id, caller) : this.publicSignup({ id, seriesId: null }),
      this.sources.isFollowed(id),
      caller && this.members.participation(id, caller),
    ]);
    return {
      event,
      participation: participation ?? { ...joiningOf(event), membership: null, mayManage: false },
      // A date may take its questions from its series, which is known only once the event has been read.
      signup: !caller && event.seriesId !== null ? await this.publicSignup(event) : signup,
      isElsewhere: isFollowed && event.url !== null,
      otherDates: event.seriesId === null ? [] : await this.otherDatesOf(id, event.seriesId),
    };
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

  private async publicSignup(event: Pick<EventDto, 'id' | 'seriesId'>): Promise<EventState['signup']> {
    return { note: null, questions: await this.signups.questionsOf(event) };
  }

  private async otherDatesOf(id: number, seriesId: number): Promise<EventDto[]> {
    const dates = await this.series.listEvents(seriesId, {
      from: 'now',
      sort: 'date',
      limit: OTHER_DATES + 1,
    });
    const { items } = await dates.page(undefined, OTHER_DATES + 1);
    return items.filter((date) => date.id !== id).slice(0, OTHER_DATES);
  }
}
