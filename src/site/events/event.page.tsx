import type { VNode } from 'preact';
import type { EventDto } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { EventTools } from '../manage/event-tools';
import { Link, Page } from '../views/layout';
import { clocksOf, shortDay } from './clocks';
import { EventMetadata } from './event-metadata';
import { Seats, seatsLeftOf } from './event-parts';
import { EventLayout, Fact } from './event.layout';
import { JoinCard, type JoinState } from './join-card';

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
        calendarLink={isAhead && <Link to={`/api/events/${event.id}.ics`}>{say.addToCalendar()}</Link>}
        moreFacts={isAhead && <Attendance event={event} />}
        aside={otherDates.length > 0 && <OtherDates dates={otherDates} />}
      >
        {event.statusNote && event.status !== 'cancelled' && (
          <p class="notice warn typed">{event.statusNote}</p>
        )}
        <JoinCard {...state} />
      </EventLayout>
    </Page>
  );
}

function Attendance({ event }: { event: EventDto }): VNode | null {
  const { say } = useVisit();
  const count = seatsLeftOf(event);
  const [headline, ...others] = [
    count < Infinity && (count === 0 ? say.full() : say.seatsLeft({ count })),
    event.going > 0 && say.going({ count: event.going }),
    event.waitlisted > 0 && say.waiting({ count: event.waitlisted }),
  ].filter(Boolean);
  if (!headline) return null;
  return (
    <Fact icon="people">
      <strong>{headline}</strong> <span class="under muted">{others.join(' · ')}</span>
    </Fact>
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
