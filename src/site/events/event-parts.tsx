import type { VNode } from 'preact';
import { type EventDto, isOver } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { Icon } from '../views/icon';
import { Link, type Parent, webAddress } from '../views/layout';
import { clocksOf, dayOf, hoursOf, shortDay, type Timed } from './clocks';

const HUES = 6;
const FEW_SEATS = 5;

export const seatsLeftOf = ({ capacity, going }: EventDto): number =>
  capacity === null ? Infinity : Math.max(0, capacity - going);

/** An event without an image gets a pattern. Its colour follows from the title, so the dates of a series match. */
export function Cover({
  title,
  imageUrl,
  isLazy,
}: Pick<EventDto, 'title' | 'imageUrl'> & { isLazy?: boolean }): VNode {
  const source = webAddress(imageUrl);
  if (source)
    return (
      <img
        class="cover"
        src={source}
        alt=""
        referrerpolicy="no-referrer"
        loading={isLazy ? 'lazy' : undefined}
      />
    );
  const hue = [...title].reduce((sum, character) => sum + character.charCodeAt(0), 0) % HUES;
  return <div class={`cover hue-${hue}`} />;
}

export function DayTile({ event }: { event: Timed }): VNode {
  const { wording } = useVisit().site;
  const { start } = clocksOf(event);
  return (
    <span class="tile" aria-hidden="true">
      <small>{wording.date(start, { month: 'short' })}</small>
      {new Date(start).getUTCDate()}
    </span>
  );
}

export function Seats({ event }: { event: EventDto }): VNode | null {
  const { say } = useVisit();
  if (event.status === 'cancelled') return <span class="badge bad">{say.cancelled()}</span>;
  const count = seatsLeftOf(event);
  if (count === Infinity || isOver(event)) return null;
  if (count === 0) return <span class="badge warn">{say.full()}</span>;
  return <span class={`badge ${count <= FEW_SEATS ? 'warn' : 'good'}`}>{say.seatsLeft({ count })}</span>;
}

/** Cards under a heading for each day. */
export function Timeline({ events, target }: { events: EventDto[]; target?: '_blank' }): VNode {
  const { site } = useVisit();
  const days: { start: number; events: EventDto[] }[] = [];
  for (const event of events) {
    const [{ start }, last] = [clocksOf(event), days.at(-1)];
    if (last && dayOf(last.start) === dayOf(start)) last.events.push(event);
    else days.push({ start, events: [event] });
  }
  return (
    <>
      {days.map(({ start, events }) => (
        <section class="day">
          <h2>
            {shortDay(start, site)} <span class="muted">{site.wording.date(start, { weekday: 'long' })}</span>
          </h2>
          <div class="stack">
            {events.map((event) => (
              <EventCard event={event} target={target} />
            ))}
          </div>
        </section>
      ))}
    </>
  );
}

function EventCard({ event, target }: { event: EventDto; target?: '_blank' }): VNode {
  const { site, say } = useVisit();
  return (
    <article class={`card event-card ${event.status}`}>
      <div class="tight grow">
        <p class="muted small">{hoursOf(event, site, site.defaultZone)}</p>
        <h3>
          <Link to={eventPage(event.id)} class="title" target={target}>
            {event.title}
          </Link>
        </h3>
        {event.location && (
          <p class="muted small">
            <Icon name="place" /> {event.location}
          </p>
        )}
        <p class="row">
          <Seats event={event} />
          {event.going > 0 && event.status !== 'cancelled' && !isOver(event) && (
            <span class="badge">{say.going({ count: event.going })}</span>
          )}
        </p>
      </div>
      <Cover title={event.title} imageUrl={event.imageUrl} isLazy />
    </article>
  );
}

/** One line of a personal list of events. `children` are its badges. */
export function EventRow({ event, actions, children }: Parent & { event: EventDto; actions?: VNode }): VNode {
  const { site } = useVisit();
  return (
    <li class={event.status}>
      <DayTile event={event} />
      <div class="tight grow">
        <Link to={eventPage(event.id)} class="title">
          {event.title}
        </Link>
        <p class="muted small">
          {shortDay(clocksOf(event).start, site, 'short')} · {hoursOf(event, site, site.defaultZone)}
        </p>
        <p class="row">{children}</p>
      </div>
      {actions}
    </li>
  );
}
