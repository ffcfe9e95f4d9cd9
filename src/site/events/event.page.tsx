import type { VNode } from 'preact';
import type { EventDto } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { EventTools } from '../manage/event-tools';
import { Icon } from '../views/icon';
import { Link, Page } from '../views/layout';
import { clocksOf, shortDay } from './clocks';
import { EventMetadata } from './event-metadata';
import { Seats } from './event-parts';
import { EventLayout } from './event.layout';
import { Attendance, JoinCard, type JoinState } from './join-card';

export type EventState = JoinState & { otherDates: EventDto[] };

export function EventPage(state: EventState): VNode {
  const { say } = useVisit();
  const { event, participation, otherDates } = state;
  const isAhead = participation.joining !== 'cancelled' && participation.joining !== 'over';
  return (
    <Page title={event.title} path={eventPage(event.id)} head={<EventMetadata event={event} />}>
      {participation.mayManage && <EventTools event={event} participation={participation} />}
      <EventLayout
        event={event}
        time={event}
        aside={otherDates.length > 0 && <OtherDates dates={otherDates} />}
      >
        <div class="stack">
          {isAhead && (
            <div class="row spread">
              <p class="row">
                <Attendance event={event} />
              </p>
              <Link to={`/api/events/${event.id}.ics`} class="button small">
                <Icon name="calendar" /> {say.addToCalendar()}
              </Link>
            </div>
          )}
          {event.statusNote && event.status !== 'cancelled' && (
            <p class="notice warn typed">{event.statusNote}</p>
          )}
          <JoinCard {...state} />
        </div>
      </EventLayout>
    </Page>
  );
}

function OtherDates({ dates }: { dates: EventDto[] }): VNode {
  const { site, say } = useVisit();
  return (
    <section class="tight">
      <h2 class="ruled">{say.otherDates()}</h2>
      <ul class="bare tight dates">
        {dates.map((date) => (
          <li class={`row spread ${date.status}`}>
            <Link to={eventPage(date.id)} class="title">
              {shortDay(clocksOf(date).start, site, 'short')}
            </Link>
            <Seats event={date} />
          </li>
        ))}
      </ul>
    </section>
  );
}
