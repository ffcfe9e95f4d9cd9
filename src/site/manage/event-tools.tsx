import type { VNode } from 'preact';
import type { EventDto, ParticipationDto } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { Link } from '../views/layout';

/** The links that an event's page shows to those who manage it. */
export function EventTools({
  event,
  participation,
}: {
  event: EventDto;
  participation: ParticipationDto;
}): VNode {
  const { isAdmin, mayCreate, person } = useVisit().signedIn;
  const { joining, membership } = participation;
  const page = eventPage(event.id);
  const isOwner = isAdmin || membership?.role === 'owner';
  const isAhead = joining !== 'cancelled' && joining !== 'over';
  const tools: [label: string, to: string, isOffered?: boolean][] = [
    [event.seriesId === null ? 'Edit' : 'Edit this date', `${page}/edit`, true],
    ['Edit the series', `/manage/series/${event.seriesId}`, isOwner && event.seriesId !== null],
    ['Door list', `${page}/door`, true],
    ['Write to members', `${page}/message`, true],
    ['Announce', `${page}/announce`, isAhead && (isAdmin || person.standing === 'trusted')],
    ['Copy', `/manage/new?copy=${event.id}`, mayCreate],
    ['Cancel', `${page}/cancel`, isAhead],
    ['Schedule again', `${page}/schedule`, joining === 'cancelled'],
    ['Delete', `${page}/delete`, isOwner],
  ];
  return (
    <nav class="row" aria-label="Manage this event" lang="en">
      {tools.map(
        ([label, to, isOffered]) =>
          isOffered && (
            <Link to={to} class="button small">
              {label}
            </Link>
          ),
      )}
    </nav>
  );
}
