import type { VNode } from 'preact';
import { describeTime, type EventDto } from '../../index';
import { eventPage } from '../http/paths';
import { useVisit } from '../http/visit';
import { webAddress } from '../views/layout';

const DESCRIPTION_EXCERPT = 1000;

/** What chats show for a shared link, and what search engines read. */
export function EventMetadata({ event }: { event: EventDto }): VNode {
  const visit = useVisit();
  const { name, wording } = visit.site;
  const [url, image] = [visit.urlOf(eventPage(event.id)), webAddress(event.imageUrl)];
  const isCancelled = event.status === 'cancelled';
  const summary = [isCancelled && visit.say.cancelled(), describeTime(event, wording), event.location]
    .filter(Boolean)
    .join(' · ');
  const schema = {
    '@context': 'https://schema.org',
    '@type': 'Event',
    name: event.title,
    description: event.description.slice(0, DESCRIPTION_EXCERPT).toWellFormed() || undefined,
    startDate: event.startsAt ?? event.date,
    endDate: event.endsAt ?? event.endDate ?? undefined,
    eventStatus: `https://schema.org/${isCancelled ? 'EventCancelled' : 'EventScheduled'}`,
    location: placeOf(event),
    maximumAttendeeCapacity: event.capacity ?? undefined,
    organizer: { '@type': 'Organization', name, url: visit.urlOf('/') },
    image,
    url,
  };
  return (
    <>
      <meta name="description" content={summary} />
      <meta property="og:type" content="website" />
      <meta property="og:site_name" content={name} />
      <meta property="og:title" content={event.title} />
      <meta property="og:description" content={summary} />
      <meta property="og:url" content={url} />
      {image && <meta property="og:image" content={image} />}
      <meta name="twitter:card" content={image ? 'summary_large_image' : 'summary'} />
      {/* A `<` could end the script. HTML entities do not work in a script, so it gets a JSON escape. */}
      <script
        type="application/ld+json"
        dangerouslySetInnerHTML={{ __html: JSON.stringify(schema).replaceAll('<', '\\u003c') }}
      />
    </>
  );
}

function placeOf({ location }: EventDto): object | undefined {
  if (!location) return undefined;
  const url = webAddress(location);
  return url ? { '@type': 'VirtualLocation', url } : { '@type': 'Place', name: location, address: location };
}
