import { Get } from '@nestjs/common';
import type { VNode } from 'preact';
import {
  type DraftDto,
  DraftsService,
  type EventDto,
  EventListsService,
  type EventsQueryDto,
  type Listing,
  MyEventsService,
  type SignedInCaller,
} from '../../index';
import { clocksOf, shortDay } from '../events/clocks';
import { EventRow } from '../events/event-parts';
import { PeriodQueries } from '../events/period-queries';
import { CurrentVisit, Pages } from '../http/decorators';
import { eventPage, type Paged, pageOf, pathWith } from '../http/paths';
import { useVisit, Visit } from '../http/visit';
import { Empty, Link, Tabs } from '../views/layout';
import { ManageLayout } from './manage.layout';

@Pages('manage', 'members')
export class OverviewController {
  constructor(
    private readonly drafts: DraftsService,
    private readonly lists: EventListsService,
    private readonly myEvents: MyEventsService,
    private readonly periods: PeriodQueries,
  ) {}

  @Get()
  async show(@CurrentVisit() visit: Visit): Promise<string> {
    const caller = visit.signedIn;
    const { events } = await this.periods.find(visit, (query) => this.managedBy(caller, query));
    const drafts = await pageOf(this.drafts.list(caller), { cursor: visit.query.drafts });
    return visit.page(
      <ManageLayout
        section="Events"
        action={
          caller.mayCreate && (
            <Link to="/manage/new" class="button primary">
              New event
            </Link>
          )
        }
      >
        {drafts.items.length > 0 && <Drafts drafts={drafts} />}
        <Events events={events} />
      </ManageLayout>,
    );
  }

  private async managedBy(caller: SignedInCaller, query: EventsQueryDto): Promise<Listing<EventDto>> {
    if (caller.isAdmin) return this.lists.list(query);
    const mine = await this.myEvents.list(caller.person.id, query);
    return {
      ...mine,
      page: async (after, limit) => {
        const { items, next } = await mine.page(after, limit);
        return { items: items.filter(({ membership }) => membership.role !== 'member'), next };
      },
    };
  }
}

function Drafts({ drafts: { items, cursor } }: { drafts: Paged<DraftDto> }): VNode {
  const { site } = useVisit();
  return (
    <section class="stack">
      <h2>Drafts</h2>
      <ul class="card bare rows">
        {items.map(({ id, title, date, timeZone }) => (
          <li>
            <div class="grow">
              <Link to={`/manage/drafts/${id}`} class="title">
                {title ?? 'Untitled'}
              </Link>
              <p class="muted small">
                {date
                  ? shortDay(clocksOf({ date, endDate: null, timeZone }).start, site, 'short')
                  : 'No date yet'}
              </p>
            </div>
            <div class="row">
              <Link to={`/manage/drafts/${id}/preview`} class="button small">
                Preview
              </Link>
              <Link to={`/manage/drafts/${id}`} class="button small">
                Edit
              </Link>
              <Link to={`/manage/drafts/${id}/delete`} class="button small">
                Delete
              </Link>
            </div>
          </li>
        ))}
      </ul>
      {cursor && (
        <Link to={pathWith('/manage', { drafts: cursor })} class="button">
          More drafts
        </Link>
      )}
    </section>
  );
}

function Events({ events: { items, cursor } }: { events: Paged<EventDto> }): VNode {
  const { signedIn, query } = useVisit();
  const isPast = query.when === 'past';
  const advice = signedIn.mayCreate
    ? 'Start with “New event”. You can keep it as a draft until it is ready.'
    : 'To create events, ask an admin to trust you.';
  return (
    <section class="stack">
      <div class="row spread">
        <h2>Published</h2>
        <Tabs
          label="Period"
          tabs={[
            ['Upcoming', '/manage', !isPast],
            ['Past', '/manage?when=past', isPast],
          ]}
        />
      </div>
      {items.length === 0 && !cursor && (
        <Empty icon="calendar" heading="No events here yet" advice={advice} />
      )}
      {items.length > 0 && (
        <ul class="card bare rows">
          {items.map((event) => (
            <EventRow
              event={event}
              actions={<Shortcuts id={event.id} isCopied={isPast && signedIn.mayCreate} />}
            >
              {event.status === 'cancelled' && <span class="badge bad">Cancelled</span>}
              {event.seriesId !== null && <span class="badge">Series</span>}
              <span class="badge">
                {event.going}
                {event.capacity !== null && ` of ${event.capacity}`} going
              </span>
              {event.waitlisted > 0 && <span class="badge warn">{event.waitlisted} waiting</span>}
            </EventRow>
          ))}
        </ul>
      )}
      {cursor && (
        <Link to={pathWith('/manage', { when: query.when, cursor })} class="button">
          More events
        </Link>
      )}
    </section>
  );
}

function Shortcuts({ id, isCopied }: { id: number; isCopied?: boolean }): VNode {
  return (
    <div class="row shortcuts">
      <Link to={`${eventPage(id)}/door`} class="button small">
        Door list
      </Link>
      <Link to={isCopied ? `/manage/new?copy=${id}` : `${eventPage(id)}/edit`} class="button small">
        {isCopied ? 'Copy' : 'Edit'}
      </Link>
    </div>
  );
}
