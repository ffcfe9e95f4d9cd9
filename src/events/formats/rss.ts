import type { ListFormat } from '../../common/listing';
import { escapeHtml } from '../../common/text';
import type { Wording } from '../../wording/wording';
import type { EventDto } from '../dto/event.dto';
import { absolutePageOf } from '../event-page';
import { FEED_WORDING } from '../events.wording';
import { describeTime } from './describe-time';

/** HTML's escapes are valid in XML too. The characters that XML cannot hold, even escaped, are dropped. */
function escape(text: string): string {
  return escapeHtml(text.replace(/(?![\t\n\r])\p{Cc}|[\ufffe\uffff]/gu, ''));
}

const element = (name: string, text: string): string => `<${name}>${escape(text)}</${name}>`;

/** RSS 2.0. `origin` is the service's own address, without a slash at its end. */
export function rssFormat(name: string, origin: string, wording: Wording): ListFormat<EventDto> {
  const words = wording.of(FEED_WORDING);
  const channel = [
    element('title', name),
    element('link', `${origin}/`),
    element('description', words.description({ name })),
    element('language', wording.locale),
  ];
  return {
    type: 'application/rss+xml; charset=utf-8',
    head: `<?xml version="1.0" encoding="UTF-8"?>\n<rss version="2.0"><channel>${channel.join('')}\n`,
    separator: '',
    tail: '</channel></rss>\n',
    render(event) {
      const { title, status } = event;
      const parts = [
        element('title', status === 'cancelled' ? words.cancelledTitle({ title }) : title),
        element(
          'link',
          new URL(absolutePageOf(event, origin) ?? event.url ?? origin + event.links.self).href,
        ),
        element('description', descriptionAsHtml(event, wording)),
        `<guid isPermaLink="false">${event.uid}</guid>`,
        element('pubDate', new Date(event.createdAt).toUTCString()),
        ...event.tags.map((tag) => element('category', tag)),
      ];
      return `<item>${parts.join('')}</item>\n`;
    },
  };
}

/** Feed readers show a description as HTML, so users' text is escaped here as HTML and later again as XML. */
function descriptionAsHtml(event: EventDto, wording: Wording): string {
  return [describeTime(event, wording), event.location, event.statusNote, event.description]
    .flatMap((text) => (text ? `<p>${escape(text).replace(/\r\n?|\n/g, '<br>')}</p>` : []))
    .join('');
}
