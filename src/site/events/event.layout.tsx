import type { ComponentChildren, VNode } from 'preact';
import type { EventDto } from '../../index';
import { pathWith } from '../http/paths';
import { useVisit } from '../http/visit';
import { Icon, type IconName } from '../views/icon';
import { Link, OutsideLink, type Parent, webAddress } from '../views/layout';
import { Description } from '../views/markdown';
import { clocksOf, hoursOf, type Timed } from './clocks';
import { Cover, DayTile } from './event-parts';

/** What an event and a draft have in common. */
type Shown = Pick<EventDto, 'title' | 'description' | 'location' | 'url' | 'imageUrl' | 'tags'>;

interface LayoutProps extends Parent {
  event: Shown;
  /** A draft may have no date yet. */
  time?: Timed;
  /** Follows the time. */
  calendarLink?: ComponentChildren;
  moreFacts?: ComponentChildren;
  aside?: ComponentChildren;
}

/** The body of an event's page and of a draft's preview. `children` come between the facts and the description. */
export function EventLayout({ event, time, calendarLink, moreFacts, aside, children }: LayoutProps): VNode {
  const { site, say } = useVisit();
  const { title, description, location, imageUrl, tags } = event;
  const url = webAddress(event.url);
  return (
    <article class="event">
      <Cover title={title} imageUrl={imageUrl} />
      <div class="loose">
        <div class="stack">
          <h1>{title}</h1>
          {time && (
            <div class="fact">
              <DayTile event={time} />
              <p class="grow">
                <strong>{site.wording.date(clocksOf(time).start, { dateStyle: 'full' })}</strong>{' '}
                <span class="under">
                  <span class="muted">{hoursOf(time, site)}</span> {calendarLink}
                </span>
              </p>
            </div>
          )}
          {location && (
            <Fact icon="place">
              {webAddress(location) ? (
                <OutsideLink url={location}>{location}</OutsideLink>
              ) : (
                <strong class="typed">{location}</strong>
              )}
            </Fact>
          )}
          {url && (
            <Fact icon="link">
              <OutsideLink url={url}>{new URL(url).host}</OutsideLink>
            </Fact>
          )}
          {moreFacts}
        </div>
        {children}
        {description.trim() && (
          <section class="stack">
            <h2 class="ruled">{say.aboutEvent()}</h2>
            <Description text={description} />
          </section>
        )}
      </div>
      <aside class="loose">
        {tags.length > 0 && (
          <nav class="row" aria-label={say.topics()}>
            {tags.map((tag) => (
              <Link to={pathWith('/', { tag })} class="chip">
                {tag}
              </Link>
            ))}
          </nav>
        )}
        {aside}
      </aside>
    </article>
  );
}

export function Fact({ icon, children }: Parent & { icon: IconName }): VNode {
  return (
    <div class="fact">
      <span class="tile muted">
        <Icon name={icon} />
      </span>
      <p class="grow">{children}</p>
    </div>
  );
}
