import type { ChangeType } from '../../changes/change';
import { plural } from '../../common/text';
import { describeTime } from '../../events/formats/describe-time';
import type { News } from './chat-backlog';

export type Chat = 'slack' | 'discord';

const HEADLINES: Record<ChangeType, string> = {
  'event.created': 'New event',
  'event.updated': 'Changed',
  'event.cancelled': 'Cancelled',
  'event.deleted': 'Deleted',
  'member.joined': 'Someone joined',
  'member.left': 'Someone left',
  'member.promoted': 'Someone got a seat at',
  'member.updated': 'A role changed at',
};
const DISCORD_MAX_LENGTH = 2000;
const ZERO_WIDTH_SPACE = '\u200B';

/** `page` is the address of the first event's page, if events have pages. */
export function chatLine(chat: Chat, news: News, page?: string): string {
  const { first, changeCount, events } = news;
  const { batchKind, batchName } = first.details ?? {};
  if (batchKind === 'import' && changeCount > 1) {
    const name = batchName ? ` of ${inert(chat, batchName)}` : '';
    const titles = events.map(({ title }) => inert(chat, title)).join('; ');
    const more = changeCount > events.length ? '; …' : '';
    return `Import${name}: ${changeCount} changes to events${titles && ` (${titles}${more})`}`;
  }
  const isSeries = batchKind === 'newSeries';
  const headline = isSeries ? 'New series' : HEADLINES[first.type];
  const [event] = events;
  if (!event) return `${headline}: event ${first.eventId}, which is gone`;
  const dates = isSeries ? `${plural(changeCount, 'date')} from ` : '';
  const place = event.location ? `, ${inert(chat, event.location)}` : '';
  // Slack's automatic links are turned off for these messages, so the link needs angle brackets.
  const link = page ? ` ${chat === 'slack' ? `<${escapeForSlack(page)}>` : page}` : '';
  return `${headline}: ${inert(chat, event.title)}, ${dates}${describeTime(event)}${place}${link}`;
}

export function chatBody(chat: Chat, line: string): object {
  return chat === 'slack'
    ? { text: line, mrkdwn: false, parse: 'none', unfurl_links: false, unfurl_media: false }
    : { content: line.slice(0, DISCORD_MAX_LENGTH).toWellFormed(), allowed_mentions: { parse: [] } };
}

/** Slack and Discord turn bare addresses and domains into links. A zero-width space in each address prevents that. */
function inert(chat: Chat, text: string): string {
  const plain = text
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .replace(/@|:(?=\/)|\.(?=\p{L})/gu, `$&${ZERO_WIDTH_SPACE}`);
  return chat === 'discord' ? plain.replace(/[\\*_~`|<>[\]()#]/g, '\\$&') : escapeForSlack(plain);
}

function escapeForSlack(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
