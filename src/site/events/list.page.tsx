import type { VNode } from 'preact';
import type { EventDto } from '../../index';
import { FollowForm } from '../account/follow.form';
import { type Paged, pathWith } from '../http/paths';
import { useVisit } from '../http/visit';
import { Search } from '../views/form';
import { Icon } from '../views/icon';
import { Card, Document, Empty, Link, Page, Tabs } from '../views/layout';
import { Timeline } from './event-parts';
import type { Filters } from './period-queries';

interface ListProps {
  filters: Filters;
  events: Paged<EventDto>;
}

export function ListPage({
  filters,
  events,
  tags,
  isFollowing,
}: ListProps & { tags: string[]; isFollowing: boolean }): VNode {
  const visit = useVisit();
  const { site, say } = visit;
  const summary = say.groupSummary({ group: site.name });
  const feedFilters = { q: filters.q, tag: filters.tag };
  const head = (
    <>
      <meta name="description" content={summary} />
      <meta property="og:title" content={site.name} />
      <meta property="og:description" content={summary} />
      <link
        rel="alternate"
        type="application/rss+xml"
        title={site.name}
        href={visit.urlOf('/api/events.rss')}
      />
    </>
  );
  return (
    <Page path="/" head={head}>
      <h1>{site.name}</h1>
      <div class="columns">
        <div class="loose">
          <FilterBar filters={filters} tags={tags} />
          <Timeline events={events.items} />
          {events.items.length === 0 && <NoEvents filters={filters} />}
          <MoreLink path="/" filters={filters} events={events} />
        </div>
        <aside>
          <Card heading={say.stayInformed()}>
            {site.canSignIn && <FollowForm isFollowing={isFollowing} />}
            <a
              class="button small"
              href={visit.urlOf(pathWith('/api/events.ics', feedFilters)).replace(/^https?/, 'webcal')}
            >
              <Icon name="calendar" /> {say.subscribe()}
            </a>
          </Card>
        </aside>
      </div>
    </Page>
  );
}

/** Its links open a new tab, because no other page may be shown inside the frame. */
export function EmbedPage({ filters, events }: ListProps): VNode {
  const { site, say } = useVisit();
  return (
    <Document>
      <body class="embed">
        <main class="stack">
          <h1 class="unseen">{site.name}</h1>
          <Timeline events={events.items} target="_blank" />
          {events.items.length === 0 && <Empty icon="calendar" heading={say.nothingPlanned()} />}
          <MoreLink path="/embed" filters={filters} events={events} />
        </main>
      </body>
    </Document>
  );
}

function FilterBar({ filters, tags }: { filters: Filters; tags: string[] }): VNode {
  const { say } = useVisit();
  const { when, tag: chosen } = filters;
  const linkWith = (change: Partial<Filters>): string => pathWith('/', { ...filters, ...change });
  const isChosen = (name: string): boolean => chosen.some((tag) => tag.toLowerCase() === name.toLowerCase());
  const offered = tags.filter((name) => !isChosen(name));
  const keep = [...new URLSearchParams(pathWith('', { when, tag: chosen }))];
  return (
    <div class="stack">
      <div class="row">
        <Tabs
          label={say.period()}
          tabs={[
            [say.upcoming(), linkWith({ when: undefined }), !when],
            [say.past(), linkWith({ when: 'past' }), when === 'past'],
          ]}
        />
        <Search to="/" label={say.searchEvents()} keep={keep} />
      </div>
      {chosen.length + offered.length > 0 && (
        <nav class="row" aria-label={say.topics()}>
          {chosen.map((name) => (
            <Link
              to={linkWith({ tag: chosen.filter((tag) => tag !== name) })}
              class="chip"
              aria-current="true"
            >
              {name} <span aria-hidden="true">×</span>
            </Link>
          ))}
          {offered.map((name) => (
            <Link to={linkWith({ tag: [name] })} class="chip">
              {name}
            </Link>
          ))}
        </nav>
      )}
    </div>
  );
}

function NoEvents({ filters: { q, tag, when } }: { filters: Filters }): VNode {
  const { say, caller } = useVisit();
  if (q || tag.length > 0 || when) {
    const isSearch = q || tag.length > 0;
    return (
      <Empty
        icon="search"
        heading={isSearch ? say.nothingFound() : say.nothingPast()}
        advice={isSearch ? say.nothingFoundAdvice() : undefined}
      >
        <Link to="/" class="button">
          {say.seeUpcoming()}
        </Link>
      </Empty>
    );
  }
  return (
    <Empty icon="calendar" heading={say.nothingPlanned()} advice={say.nothingPlannedAdvice()}>
      {caller?.mayCreate && (
        <Link to="/manage/new" class="button primary">
          {say.createEvent()}
        </Link>
      )}
    </Empty>
  );
}

function MoreLink({ path, filters, events: { cursor } }: ListProps & { path: string }): VNode | null {
  const { say, query } = useVisit();
  if (!cursor) return null;
  return (
    <Link to={pathWith(path, { ...filters, limit: query.limit, cursor })} class="button" rel="next">
      {say.moreEvents()}
    </Link>
  );
}
